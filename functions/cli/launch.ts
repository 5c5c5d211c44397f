#!/usr/bin/env node
/**
 * Starts the command. Loading code is most of a short run, so this runs one bundled script from V8's code cache.
 * `serve` is long-lived and far larger, so it loads the same code as modules, on demand.
 */
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

function runPacked(): void {
  const filename = join(__dirname, "packed.js");
  // V8 takes only a cache of its own version, so each Node gets one on its first run.
  const cache = join(__dirname, `packed-${process.versions.v8}-${process.arch}.cache`);
  const cachedData = ignoringFailure(() => readFileSync(cache));
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  if (!cachedData) {
    process.once("exit", () =>
      ignoringFailure(() => {
        writeFileSync(`${cache}.${process.pid}`, script.createCachedData());
        renameSync(`${cache}.${process.pid}`, cache);
      }),
    );
  }
  script.runInThisContext()(require);
}

/** The cache only saves time, and the package's folder may be read-only. */
function ignoringFailure<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

const modules = "./modules/main.js";
if (process.argv.includes("serve")) import(modules);
else runPacked();
