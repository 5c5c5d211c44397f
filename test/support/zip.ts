import { crc32, deflateRawSync } from "node:zlib";

/** A zip archive of `files` (path → text). Stored, its bytes are the same on every machine. */
export function zipOf(files, { deflate = false } = {}) {
  const [entries, directory] = [[], []];
  let offset = 0;
  for (const [path, text] of Object.entries(files)) {
    const [name, content] = [Buffer.from(path), Buffer.from(text)];
    const data = deflate ? deflateRawSync(content) : content;
    // Version, flags, method, time, date, checksum, both sizes, and the lengths of the name and of extra fields.
    const header = [
      u16(20, 0, deflate ? 8 : 0, 0, 33),
      u32(crc32(content), data.length, content.length),
      u16(name.length, 0),
    ];
    const entry = Buffer.concat([u32(0x04034b50), ...header, name, data]);
    directory.push(
      Buffer.concat([u32(0x02014b50), u16(0x314), ...header, u16(0, 0, 0), u32(0o100755 * 2 ** 16, offset), name]),
    );
    entries.push(entry);
    offset += entry.length;
  }
  const index = Buffer.concat(directory);
  const end = [u32(0x06054b50), u16(0, 0, entries.length, entries.length), u32(index.length, offset), u16(0)];
  return Buffer.concat([...entries, index, ...end]);
}

const u16 = (...numbers) => Buffer.from(Uint16Array.from(numbers).buffer);
const u32 = (...numbers) => Buffer.from(Uint32Array.from(numbers).buffer);
