import { decodeText } from "../../base/text/encoding.ts";
import type { FileContent } from "../../workspace/types.ts";
import { editsBetween } from "./merge-text.ts";

type File = FileContent | null;

/** What stood in the old file where the new one has `value`, if a changed line shows it. Lines of `except` do not count. */
export function oldValue(before: File, after: File, value: string, except: File = null): string | undefined {
  const [olds, news, ignored] = [linesOf(before), linesOf(after), new Set(linesOf(except))];
  for (const { start, end, lines } of editsBetween(olds, news) ?? []) {
    const [old = "", line = ""] = [olds[start], lines[0]];
    if (end - start !== 1 || lines.length !== 1 || ignored.has(line)) continue;
    for (let at = line.indexOf(value); at !== -1; at = line.indexOf(value, at + 1)) {
      if (!old.startsWith(line.slice(0, at))) break;
      const rest = line.slice(at + value.length);
      if (!old.slice(at).endsWith(rest)) continue;
      // Quotes may have come or gone with the value.
      return old.slice(at, old.length - rest.length).replace(/^(["'])(.*)\1$/, "$2");
    }
    const quoted = line.search(/["']/);
    if (line.startsWith(value, quoted + 1) && old.startsWith(line.slice(0, Math.max(quoted, 0))) && quoted !== -1) {
      return /^[^\s"',]+/.exec(old.slice(quoted))?.[0];
    }
  }
  return undefined;
}

function linesOf(file: File): string[] {
  try {
    return file ? decodeText(file.bytes, "").text.split(/\r?\n/) : [];
  } catch {
    return [];
  }
}
