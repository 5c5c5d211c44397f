import { copyFile, mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type Plugin } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));

/** Each bundle is a folder that runs on its own. Its files are named after these keys. */
export const bundles = {
  cli: { main: "functions/cli/main.ts" },
  library: { index: "functions/library/index.ts" },
  action: { index: "functions/action/main.ts" },
  api: { index: "functions/api/lambda.ts" },
  edge: { index: "functions/api/edge.ts" },
  pipeline: { index: "functions/pipeline/index.ts" },
  task: { index: "functions/task/main.ts" },
} satisfies Record<string, Record<string, string>>;

export type BundleName = keyof typeof bundles;

const ASSET = /createRequire\(import\.meta\.url\)\s*\.resolve\(\s*"([^"]+)",?\s*\)/g;

/** Copies each file that the source finds with `createRequire(import.meta.url).resolve("…")` into the bundle. */
function assets(outdir: string): Plugin {
  return {
    name: "assets",
    setup(bundler) {
      bundler.onLoad({ filter: /[\\/](core|functions)[\\/].*\.ts$/ }, async ({ path }) => {
        const source = await readFile(path, "utf8");
        for (const [, asset = ""] of source.matchAll(ASSET)) {
          await copyFile(createRequire(path).resolve(asset), join(outdir, basename(asset)));
        }
        const contents = source.replace(ASSET, (call, asset: string) => call.replace(asset, `./${basename(asset)}`));
        return { contents, loader: "ts" };
      });
    },
  };
}

/** Puts the compiled web page in the place of the module that compiles it. */
const page: Plugin = {
  name: "page",
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]page[\\/]compiled\.ts$/ }, async () => {
      const { default: compiled } = await import("../functions/api/page/compiled.ts");
      return { contents: JSON.stringify(compiled), loader: "json" };
    });
  },
};

export async function bundle(name: BundleName, outdir: string): Promise<void> {
  await rm(outdir, { recursive: true, force: true });
  await mkdir(outdir, { recursive: true });
  await build({
    absWorkingDir: root,
    entryPoints: bundles[name],
    outdir,
    bundle: true,
    // A dynamic import becomes a file of its own, so start-up loads only what is used.
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20.19",
    mainFields: ["module", "main"],
    minify: true,
    // dynalite finds its actions and its native store on disk.
    external: ["dynalite"],
    // Bundled CommonJS packages still require Node's own modules.
    banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
    plugins: [page, assets(outdir)],
    logLevel: "error",
  });
  await writeFile(join(outdir, "package.json"), '{ "type": "module" }\n');
}
