import { isScalar, type Pair } from "yaml";
import type { Cursor } from "./cursor.ts";

/** Keeps a map from being deferred when it merges another, or has a key twice. */
export function noteUnusualKeys(cursor: Cursor, items: Pair[], start: number): void {
  if (cursor.maxDeferred === 0) return;
  const names = new Set(items.map(({ key }) => (isScalar(key) ? key.source : key)));
  if (names.size < items.length || names.has("<<")) cursor.lastNotable = Math.max(cursor.lastNotable, start);
}
