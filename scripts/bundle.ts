import { chmod, mkdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type InputOptions, type OutputOptions } from "rolldown";
import { asDefinition, packChunks } from "./pack.ts";
import { englishOnly, fontsOnDemand, page, separateLibraries, usedRestMethods } from "./plugins.ts";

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

const INPUT = {
  cwd: root,
  platform: "node",
  transform: { target: "node20.19" },
  resolve: {
    mainFields: ["module", "main"],
    // The same library without its debug switches: with `LOG_STREAM` set, the Node build prints all that it parses.
    alias: { yaml: join(root, "node_modules/yaml/browser/index.js") },
  },
  // A dynamic import that one bundle gains nothing from still serves another.
  checks: { ineffectiveDynamicImport: false, ineffectiveChunkOptimization: false, pluginTimings: false },
  // An import that cannot be found is only a warning.
  onwarn(warning) {
    throw new Error(warning.message);
  },
} satisfies InputOptions;

/** A dynamic import becomes a file of its own, so start-up loads only what is used. */
const AS_MODULES = {
  format: "esm",
  minify: true,
  comments: { legal: true, annotation: false, jsdoc: false },
} satisfies OutputOptions;
const AS_COMMON_JS = {
  ...AS_MODULES,
  format: "cjs",
  exports: "named",
  strict: true,
  dynamicImportInCjs: false,
} satisfies OutputOptions;

/** A caller waits for the API's cold start. Node loads CommonJS sooner, and what a look-up needs sooner from few files. */
const AS_API = {
  ...AS_COMMON_JS,
  codeSplitting: {
    groups: [
      { name: "handler", tags: ["$initial"] },
      { name: "lookup", test: /[\\/]api[\\/](aws-service|routes[\\/]latest)\.ts$/ },
      { name: "dynamodb", test: /[\\/]store[\\/]sdk\.ts$/ },
    ],
  },
} satisfies OutputOptions;

export async function bundle(name: BundleName, outdir: string): Promise<void> {
  await rm(outdir, { recursive: true, force: true });
  if (name !== "cli") return buildModules(name, outdir);
  await buildModules(name, join(outdir, "modules"));
  await packCommand(outdir);
}

async function buildModules(name: BundleName, outdir: string): Promise<void> {
  const output = name === "api" ? AS_API : AS_MODULES;
  await build({
    ...INPUT,
    input: bundles[name],
    // dynalite finds its actions and its native store on disk.
    external: ["dynalite"],
    plugins: [page, englishOnly, usedRestMethods, fontsOnDemand],
    output: { ...output, dir: outdir },
  });
  await writeFile(join(outdir, "package.json"), `{ "type": "${output.format === "cjs" ? "commonjs" : "module"}" }\n`);
}

/** Most runs import these, and few call them. The launcher loads a chunk named `lazy-…` on first use. */
const SELDOM_CALLED = { "lazy-re2js": "re2js", "lazy-pep440": "@renovatebot/pep440", "lazy-yaml": "yaml" };

/** What `launch.ts` runs: every command but `serve`. */
async function packCommand(outdir: string): Promise<void> {
  const launcher = { ...AS_COMMON_JS, dynamicImportInCjs: true, file: join(outdir, "main.js") };
  await build({ ...INPUT, input: "functions/cli/launch.ts", output: launcher });
  await chmod(launcher.file, 0o755);
  const inMemory = { ...INPUT, write: false, output: AS_COMMON_JS };
  const command = await build({
    ...inMemory,
    input: bundles.cli,
    external: ["../../local/server.ts"],
    plugins: [englishOnly, usedRestMethods, separateLibraries(SELDOM_CALLED)],
  });
  const libraries = await build({ ...inMemory, input: SELDOM_CALLED });
  await mkdir(join(outdir, "chunks"));
  for (const chunk of [...command.output, ...libraries.output]) {
    if (chunk.type === "chunk")
      await writeFile(join(outdir, "chunks", chunk.fileName), asDefinition(chunk.fileName, chunk.code));
  }
  await writeFile(join(outdir, "package.json"), '{ "type": "commonjs" }\n');
  await packChunks(outdir);
}
