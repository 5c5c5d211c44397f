import type { Pair } from "../nodes.ts";
import type { Cursor } from "./cursor.ts";

/** Keeps a map from being deferred when it merges another, or has a key twice. */
export function noteUnusualKeys(cursor: Cursor, pairs: Pair[], start: number): void {
  if (cursor.maxDeferred === 0) return;
  const names = new Set<unknown>();
  for (const pair of pairs) names.add(pair[0].type === "scalar" ? pair[0].text : pair);
  if (names.size < pairs.length || names.has("<<")) cursor.lastNotable = Math.max(cursor.lastNotable, start);
}
