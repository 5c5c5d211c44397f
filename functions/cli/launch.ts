#!/usr/bin/env node
/**
 * The command's first file. Loading is most of a short run, so the chunks that typical commands need come in a few
 * packs, each with V8's code cache beside it; the others are read when they are needed. `scripts/pack.ts` makes both.
 * The service runs for long and is far larger, so it gets the same code as ordinary modules.
 */
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

type Chunk = (require: (name: string) => unknown, module: { exports: unknown }, exports: unknown) => void;

/** Each takes milliseconds to load, and is imported by code that many runs never call; so it loads on first use. */
const SLOW_TO_LOAD = /^node:(child_process|crypto|dns|dns\/promises|fs\/promises|net|os|tls)$|^\.\/lazy-/;

const packOf: Record<string, string> = JSON.parse(readFileSync(join(__dirname, "packs.json"), "utf8"));
const chunks = new Map<string, Chunk>();
const uncached = new Map<string, Script>();
const modules = new Map<string, { exports: unknown }>();

function importModule(specifier: string): unknown {
  if (!SLOW_TO_LOAD.test(specifier)) return load(specifier);
  let module: object | undefined;
  const loaded = () => (module ??= Object(load(specifier)));
  return new Proxy({}, { get: (_, key) => loaded()[key], ownKeys: () => Reflect.ownKeys(loaded()) });
}

function load(specifier: string): unknown {
  if (!specifier.startsWith("./")) return require(specifier);
  const name = specifier.slice(2);
  const known = modules.get(name);
  if (known) return known.exports;
  if (!chunks.has(name)) {
    const script = packOf[name] ? compileCached(packOf[name]) : compile(join("chunks", name));
    script.runInThisContext()(chunks.set.bind(chunks));
  }
  const module = { exports: {} };
  modules.set(name, module);
  chunks.get(name)?.(importModule, module, module.exports);
  return module.exports;
}

function compile(file: string, cachedData?: Buffer): Script {
  const filename = join(__dirname, file);
  return new Script(`(function(define){${readFileSync(filename, "latin1")}})`, { filename, cachedData });
}

function compileCached(file: string): Script {
  // V8 takes only a cache of its own version, so each Node gets one on its first run.
  const cache = join(__dirname, `${file}-${process.versions.v8}-${process.arch}.cache`);
  const cachedData = ignoringFailure(() => readFileSync(cache));
  const script = compile(file, cachedData);
  if (!cachedData) uncached.set(cache, script);
  return script;
}

// One listener for all packs, since Node prints a warning at the eleventh.
process.once("exit", () => {
  for (const [cache, script] of uncached) {
    ignoringFailure(() => {
      writeFileSync(`${cache}.${process.pid}`, script.createCachedData());
      renameSync(`${cache}.${process.pid}`, cache);
    });
  }
});

/** The cache only saves time, and the package's folder may be read-only. */
function ignoringFailure<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

const service = "./modules/main.js";
if (process.argv.includes("serve")) import(service);
else {
  // zod would compile a parser for each schema, which pays off only over many more values than a command reads.
  Object.assign(globalThis, { __zod_globalConfig: { jitless: true } });
  // Nothing is left to do by then, and this way out skips freeing the heap.
  process.once("beforeExit", () => process.exit());
  load("./main.js");
}
