/** What the bundles leave out or load late. Each plugin fails the build if its package has changed shape. */
import { readFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Plugin } from "rolldown";
import { REST_METHODS } from "../core/clients/github/rest-methods.ts";

/** Puts the compiled web page in the place of the module that compiles it. */
export const page: Plugin = {
  name: "page",
  load: {
    filter: { id: /[\\/]page[\\/]compiled\.ts$/ },
    async handler() {
      const { default: compiled } = await import("../functions/api/page/compiled.ts");
      return `export default ${JSON.stringify(compiled)};`;
    },
  },
};

/** More than half of zod is its messages in other languages. English is imported on its own. */
export const englishOnly: Plugin = {
  name: "english only",
  load: { filter: { id: /[\\/]zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, handler: () => "export {};" },
};

/** Octokit goes through its table of all REST methods as it loads. */
export const usedRestMethods: Plugin = {
  name: "used REST methods",
  load: {
    filter: { id: /[\\/]plugin-rest-endpoint-methods[\\/]dist-src[\\/]generated[\\/]endpoints\.js$/ },
    async handler(path) {
      const { default: all } = await import(pathToFileURL(path).href);
      const used = Object.entries(REST_METHODS).map(([scope, names]) => {
        if (names.some((name) => !all[scope]?.[name])) throw new Error(`${path} no longer lists ${scope} as expected`);
        return [scope, Object.fromEntries(names.map((name) => [name, all[scope][name]]))];
      });
      return `export default ${JSON.stringify(Object.fromEntries(used))};`;
    },
  },
};

const FONT_TABLE = /('[^']+'): createConsumer\(\s*require\('(.+?)'\)\s*\)/g;

/** badge-maker measures text with 900 KB of tables for four fonts, and a badge needs one or two. */
export const fontsOnDemand: Plugin = {
  name: "fonts on demand",
  transform: {
    filter: { id: /[\\/]anafanafo[\\/]index\.js$/ },
    async handler(code, path) {
      const files = [...code.matchAll(FONT_TABLE)].map(([, , file = ""]) => file);
      if (files.length === 0) throw new Error(`${path} no longer loads its fonts as expected`);
      for (const file of files) {
        this.emitFile({ type: "asset", fileName: basename(file), source: await readFile(join(dirname(path), file)) });
      }
      const getter = (_: string, font: string, file: string) =>
        `get ${font}() { return (loaded[${font}] ??= createConsumer(load("./${basename(file)}"))) }`;
      // Under another name, `require` is left for run time.
      return `const loaded = {}, load = require; ${code.replace(FONT_TABLE, getter)}`;
    },
  },
};

/** Imports each of these packages from the chunk of its key, which the caller builds. */
export function separateLibraries(libraries: Record<string, string>): Plugin {
  const chunkOf = new Map(Object.entries(libraries).map(([chunk, name]) => [name, `./${chunk}.js`]));
  return {
    name: "separate libraries",
    resolveId: {
      filter: { id: [...chunkOf.keys()].map((name) => new RegExp(`^${name}$`)) },
      handler: (name) => ({ id: chunkOf.get(name) ?? name, external: "absolute" }),
    },
  };
}
