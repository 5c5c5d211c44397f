/** Turns the offsets that crawlers give into specs of the `version` kind, which finds each place by its line and text. */
import { endOfLine, lineCounter } from "../formats/splice.ts";
import type { VersionEdit, VersionSpec } from "../kinds/version/spec.ts";
import type { Discovered } from "./crawl.ts";
import { type Update, VERSION } from "./crawler.ts";

/** How much of a line, on each side of a version, tells it from others on that line. */
const CONTEXT = { before: 40, after: 10 };

export type Updatable = Discovered & Update;
export const isUpdatable = (dependency: Discovered): dependency is Updatable => !("skipped" in dependency);

/** What an update counts from, and never goes below: in `<3, >=1.2`, the part that moves. */
export function versionInUse({ locked, edits: [edit], file, current }: Updatable): string {
  return locked ?? (edit?.form === "range" ? file.text.slice(edit.start, edit.end) : current);
}

/**
 * Gives a function from a dependency to the spec of its `version` target. Other targets edit the same file first, so
 * an edit is found by its line and by text around it that no other edit touches.
 */
export function editSpecs(all: readonly Updatable[]): (dependency: Updatable) => VersionSpec {
  const files = new Map<string, { text: string; edits: Update["edits"] }>();
  for (const { file, edits } of all) {
    if (!files.has(file.path)) files.set(file.path, { text: file.text, edits: [] });
    files.get(file.path)?.edits.push(...edits);
  }
  const placed = new Map<object, VersionEdit>();
  for (const { text, edits } of files.values()) {
    const lineOf = lineCounter(text);
    edits.sort((a, b) => a.start - b.start);
    for (const [at, edit] of edits.entries()) {
      const { start, end, to = VERSION, ...options } = edit;
      let [previous, next] = [at - 1, at + 1];
      while ((edits[previous]?.end ?? 0) > start) previous--;
      while ((edits[next]?.start ?? Infinity) < end) next++;
      const before = text.slice(Math.max(edits[previous]?.end ?? 0, start - CONTEXT.before), start);
      const after = text.slice(end, Math.min(edits[next]?.start ?? Infinity, end + CONTEXT.after));
      placed.set(edit, {
        line: lineOf(start),
        before: before.slice(before.lastIndexOf("\n") + 1),
        from: text.slice(start, end),
        after: after.slice(0, endOfLine(after, 0)).replace(/\r$/, ""),
        to,
        ...options,
      });
    }
  }
  return (dependency) => {
    const { file, name, edits } = dependency;
    return {
      file: file.path,
      name,
      current: versionInUse(dependency),
      edits: edits.flatMap((edit) => placed.get(edit) ?? []),
    };
  };
}
