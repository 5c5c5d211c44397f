/** What the bundles leave out or load late. Each plugin fails the build if its package has changed shape. */
import { copyFile, readFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import type { Plugin } from "esbuild";

/** Puts the compiled web page in the place of the module that compiles it. */
export const page: Plugin = {
  name: "page",
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]page[\\/]compiled\.ts$/ }, async () => {
      const { default: compiled } = await import("../functions/api/page/compiled.ts");
      return { contents: JSON.stringify(compiled), loader: "json" };
    });
  },
};

/** More than half of zod is its messages in other languages. English is imported on its own. */
export const englishOnly: Plugin = {
  name: "english only",
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({ contents: "export {};" }));
  },
};

/** badge-maker measures text with 900 KB of tables for four fonts, and a badge needs one or two. */
export function fontsOnDemand(outdir: string): Plugin {
  const table = /('[^']+'): createConsumer\(\s*require\('(.+?)'\)\s*\)/g;
  return {
    name: "fonts on demand",
    setup(bundler) {
      bundler.onLoad({ filter: /[\\/]anafanafo[\\/]index\.js$/ }, async ({ path }) => {
        const source = await readFile(path, "utf8");
        const files = [...source.matchAll(table)].map(([, , file = ""]) => file);
        if (files.length === 0) throw new Error(`${path} no longer loads its fonts as expected`);
        for (const file of files) await copyFile(join(dirname(path), file), join(outdir, basename(file)));
        const getter = (_: string, font: string, file: string) =>
          `get ${font}() { return (loaded[${font}] ??= createConsumer(load("./${basename(file)}"))) }`;
        // Under another name, `require` is left for run time.
        return { contents: `const loaded = {}, load = require; ${source.replace(table, getter)}` };
      });
    },
  };
}

/** Imports each of these packages from the chunk of its key, which the caller builds. */
export function separateLibraries(libraries: Record<string, string>): Plugin {
  return {
    name: "separate libraries",
    setup(bundler) {
      for (const [chunk, name] of Object.entries(libraries)) {
        bundler.onResolve({ filter: new RegExp(`^${name}$`) }, () => ({ path: `./${chunk}.js`, external: true }));
      }
    },
  };
}
