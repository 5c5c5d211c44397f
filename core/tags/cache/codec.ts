import { gunzipSync, gzipSync } from "node:zlib";
import type { Attribute } from "../../store/table.ts";
import type { AnyItem } from "./entry.ts";

/** With a head's other attributes, this stays under DynamoDB's 400 KB. */
const MAX_CHUNK_BYTES = 200_000;
const ITEMS_PER_CHUNK = 4000;

export function pack(value: unknown): Uint8Array {
  // Most of a list is commit ids, on which a higher level gains nothing.
  return gzipSync(JSON.stringify(value), { level: 1 });
}

/** Undefined for damaged data, which gzip's checksum shows. */
export function unpack<T>(data: Attribute | undefined): T | undefined {
  try {
    return data instanceof Uint8Array ? JSON.parse(gunzipSync(data).toString()) : undefined;
  } catch {
    return undefined;
  }
}

/** Each chunk stands alone, so a long list is never held as one text. */
export function* chunksOf(items: readonly AnyItem[], size = ITEMS_PER_CHUNK): Generator<Uint8Array> {
  for (let start = 0; start < items.length; start += size) {
    const part = items.slice(start, start + size);
    const data = pack(part);
    if (data.length <= MAX_CHUNK_BYTES || part.length === 1) yield data;
    else yield* chunksOf(part, Math.ceil(part.length / 2));
  }
}
