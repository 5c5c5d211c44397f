import { gunzipSync, gzipSync } from "node:zlib";
import type { Attribute } from "../../clients/store/table.ts";
import type { ListItem, Tag } from "../../model/catalog.ts";

/** With a head's other attributes, this stays under DynamoDB's 400 KB. */
const MAX_CHUNK_BYTES = 200_000;
const ITEMS_PER_CHUNK = 3000;
const SHA_BYTES = 20;

/** JSON, which never holds a zero byte, then a zero byte and any raw bytes; all compressed. */
export function pack(value: unknown, raw = Buffer.alloc(0)): Uint8Array {
  return gzipSync(Buffer.concat([Buffer.from(`${JSON.stringify(value)}\0`), raw]));
}

/** Undefined for damaged data, which gzip's checksum shows. */
export function unpack<T>(data: Attribute | undefined): { value: T; raw: Buffer } | undefined {
  if (!(data instanceof Uint8Array)) return undefined;
  try {
    const bytes = gunzipSync(data);
    const end = bytes.indexOf(0);
    return { value: JSON.parse(bytes.toString("utf8", 0, end)), raw: bytes.subarray(end + 1) };
  } catch {
    return undefined;
  }
}

/** Each chunk stands alone, so a long list is never held as one text. */
export function* chunksOf(items: readonly ListItem[], size = ITEMS_PER_CHUNK): Generator<Uint8Array> {
  for (let start = 0; start < items.length; start += size) {
    const part = items.slice(start, start + size);
    const data = part.every(isPlainTag) ? packTags(part) : pack(part);
    if (data.length <= MAX_CHUNK_BYTES || part.length === 1) yield data;
    else yield* chunksOf(part, Math.ceil(part.length / 2));
  }
}

export function itemsOf(chunk: Attribute | undefined): ListItem[] | undefined {
  const { value, raw } = unpack<ListItem[] | string[]>(chunk) ?? {};
  if (!Array.isArray(value) || !raw) return undefined;
  const shaAt = (index: number) => raw.toString("hex", index * SHA_BYTES, (index + 1) * SHA_BYTES);
  return value.map((item, index) => (typeof item === "string" ? { name: item, sha: shaAt(index) } : item));
}

function isPlainTag(item: ListItem): item is Tag {
  return "sha" in item && item.date === undefined && /^[0-9a-f]{40}$/.test(String(item.sha));
}

/** The longest lists are mostly commit ids, which as bytes take half the room and need no parsing. */
function packTags(tags: readonly Tag[]): Uint8Array {
  const shas = Buffer.alloc(tags.length * SHA_BYTES);
  const names = tags.map(({ name, sha }, index) => {
    shas.write(sha, index * SHA_BYTES, "hex");
    return name;
  });
  return pack(names, shas);
}
