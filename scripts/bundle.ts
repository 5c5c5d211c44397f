import { mkdir, rm, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { type BuildOptions, build, type OutputFile, type TransformOptions, transform } from "esbuild";
import { asDefinition, packChunks } from "./pack.ts";
import { englishOnly, fontsOnDemand, page, separateLibraries } from "./plugins.ts";

const root = fileURLToPath(new URL("..", import.meta.url));

/** Each bundle is a folder that runs on its own. Its files are named after these keys. */
export const bundles = {
  cli: { main: "functions/cli/main.ts" },
  library: { index: "functions/library/index.ts" },
  action: { index: "functions/action/main.ts" },
  setup: { index: "functions/action/setup.ts" },
  api: { index: "functions/api/lambda.ts" },
  edge: { index: "functions/api/edge.ts" },
  pipeline: { index: "functions/pipeline/index.ts" },
  task: { index: "functions/task/main.ts" },
} satisfies Record<string, Record<string, string>>;

export type BundleName = keyof typeof bundles;

const common = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20.19",
  mainFields: ["module", "main"],
  // The same library without its debug switches: with `LOG_STREAM` set, the Node build prints all that it parses.
  alias: { yaml: "./node_modules/yaml/browser/index.js" },
  minify: true,
  logLevel: "error",
} satisfies BuildOptions;

const AS_COMMON_JS = {
  format: "cjs",
  platform: "node",
  minify: true,
  supported: { "dynamic-import": false },
  banner: '"use strict";',
} satisfies TransformOptions;

/** Bundled CommonJS packages still require Node's own modules. */
const WITH_REQUIRE = "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);\n";

export async function bundle(name: BundleName, outdir: string): Promise<void> {
  await rm(outdir, { recursive: true, force: true });
  if (name !== "cli") return buildModules(name, outdir);
  await buildModules(name, join(outdir, "modules"));
  await packCommand(outdir);
}

async function buildModules(name: BundleName, outdir: string): Promise<void> {
  // A caller waits for the API's cold start, and Node loads CommonJS sooner. esbuild splits only ES modules.
  const isCommonJs = name === "api";
  await mkdir(outdir, { recursive: true });
  const { outputFiles } = await build({
    ...common,
    entryPoints: bundles[name],
    outdir,
    write: false,
    // A dynamic import becomes a file of its own, so start-up loads only what is used.
    splitting: true,
    format: "esm",
    // dynalite finds its actions and its native store on disk.
    external: ["dynalite"],
    plugins: [page, englishOnly, fontsOnDemand(outdir)],
  });
  const write = async ({ path, text }: OutputFile) =>
    writeFile(path, isCommonJs ? (await transform(text, AS_COMMON_JS)).code : WITH_REQUIRE + text);
  await Promise.all(outputFiles.map(write));
  await writeFile(join(outdir, "package.json"), `{ "type": "${isCommonJs ? "commonjs" : "module"}" }\n`);
}

/** Every version filter imports these, and few call them. The launcher loads a chunk named `library-…` on first use. */
const SELDOM_CALLED = { "library-re2js": "re2js", "library-pep440": "@renovatebot/pep440" };

/** What `launch.ts` runs: every command but `serve`. */
async function packCommand(outdir: string): Promise<void> {
  await build({ ...common, entryPoints: ["functions/cli/launch.ts"], outfile: join(outdir, "main.js"), format: "cjs" });
  const chunks = join(outdir, "chunks");
  await mkdir(chunks);
  const { outputFiles } = await build({
    ...common,
    entryPoints: bundles.cli,
    outdir: chunks,
    write: false,
    splitting: true,
    format: "esm",
    external: ["../../local/server.ts"],
    plugins: [englishOnly, separateLibraries(SELDOM_CALLED)],
  });
  const libraries = await build({ ...common, entryPoints: SELDOM_CALLED, outdir: chunks, write: false, format: "cjs" });
  const write = async ({ path, text }: OutputFile) =>
    writeFile(path, asDefinition(basename(path), (await transform(text, AS_COMMON_JS)).code));
  await Promise.all([...outputFiles, ...libraries.outputFiles].map(write));
  await writeFile(join(outdir, "package.json"), '{ "type": "commonjs" }\n');
  await packChunks(outdir);
}
