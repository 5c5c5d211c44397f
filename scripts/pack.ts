/** Joins the command's chunks into the scripts that `functions/cli/launch.ts` loads with V8's code cache. */
import { readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { runTypicalCommands } from "./warm-up.ts";

/** Chunks that the same typical commands load share a pack, so none of those commands reads code that it does not use. */
export async function packChunks(outdir: string): Promise<void> {
  const index = join(outdir, "packs.json");
  await writeFile(index, "{}");
  const loaded = await runTypicalCommands(join(outdir, "main.js"));

  const packOf: Record<string, string> = {};
  for (const chunk of new Set(loaded.flat())) {
    packOf[chunk] = `pack-${loaded.map((chunks) => Number(chunks.includes(chunk))).join("")}.js`;
  }
  for (const pack of new Set(Object.values(packOf))) {
    const chunks = Object.keys(packOf).filter((chunk) => packOf[chunk] === pack);
    const entries = await Promise.all(chunks.map((chunk) => readFile(join(outdir, "chunks", chunk), "latin1")));
    await writeFile(join(outdir, pack), entries.join(""), "latin1");
    await Promise.all(chunks.map((chunk) => rm(join(outdir, "chunks", chunk))));
  }
  await writeFile(index, JSON.stringify(packOf));
  // The first run to load a pack writes its cache, which holds what that run compiled.
  await runTypicalCommands(join(outdir, "main.js"));
}

/** A chunk of CommonJS as a statement that registers it. It is ASCII, which needs no decoding. */
export function asDefinition(name: string, code: string): string {
  const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `define(${JSON.stringify(name)},(function(require,module,exports){${code.replace(/[\u0080-\uffff]/g, escaped)}}));\n`;
}
