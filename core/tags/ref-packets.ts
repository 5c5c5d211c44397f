import { BumplineError } from "../errors.ts";
import type { Tag } from "./types.ts";

const TAGS = Buffer.from("refs/tags/");
const PEELED = Buffer.from("peeled:");
const [SPACE, NEWLINE] = [0x20, 0x0a];

const broken = (what: string) => new BumplineError("bad-reply", `the git server's list of tags ${what}`);

/**
 * Calls `visit` with the bounds of each pkt-line from `at` up to a flush packet, and gives the offset after that.
 * The flush is the only proof that a list is whole. Offsets stand in for slices, which would be most of the work.
 */
function readSection(body: Buffer, at: number, visit: (start: number, end: number) => void): number {
  for (let start = at; ; ) {
    if (start + 4 > body.length) throw broken("is cut off");
    const length = Number(`0x${body.toString("latin1", start, start + 4)}`);
    if (length === 0) return start + 4;
    if (!(length >= 4)) throw broken("is not in git's format");
    const end = start + length;
    if (end > body.length) throw broken("is cut off");
    if (body[start + 4] === 0x45 && body.toString("latin1", start + 4, start + 8) === "ERR ") {
      throw broken(
        `was refused: ${JSON.stringify(body.toString("utf8", start + 8, Math.min(end, start + 200)).trim())}`,
      );
    }
    visit(start + 4, body[end - 1] === NEWLINE ? end - 1 : end);
    start = end;
  }
}

function holdsAt(body: Buffer, at: number, text: Buffer): boolean {
  for (let index = 0; index < text.length; index++) if (body[at + index] !== text[index]) return false;
  return true;
}

function wordEnd(body: Buffer, start: number, end: number): number {
  let at = start;
  while (at < end && body[at] !== SPACE) at++;
  return at;
}

function objectId(text: string): string {
  if (!/^[0-9a-f]{40}(?:[0-9a-f]{24})?$/.test(text)) throw broken("is not in git's format");
  return text;
}

/** The reply to protocol v2's `ls-refs`. Tags that are as in `known` share its objects, so a refresh needs little memory. */
export function parseLsRefs(body: Buffer, known: readonly Tag[] = []): Tag[] {
  const tags: Tag[] = [];
  let matched = 0;
  readSection(body, 0, (start, end) => {
    const idEnd = wordEnd(body, start, end);
    let sha = objectId(body.toString("latin1", start, idEnd));
    // The prefix that was asked for is only a hint.
    if (!holdsAt(body, idEnd + 1, TAGS)) return;
    const nameEnd = wordEnd(body, idEnd + 1, end);
    const name = body.toString("utf8", idEnd + 1 + TAGS.length, nameEnd);
    for (let at = nameEnd + 1; at < end; ) {
      const stop = wordEnd(body, at, end);
      if (holdsAt(body, at, PEELED)) sha = objectId(body.toString("latin1", at + PEELED.length, stop));
      at = stop + 1;
    }
    const old = known[matched];
    if (old?.name === name) matched++;
    tags.push(old?.name === name && old.sha === sha ? old : { name, sha });
  });
  return tags;
}

/** The reply to `GET info/refs`: the tags from a server of protocol v0 or v1, or nothing from one of v2. */
export function parseAdvertisement(body: Buffer): Tag[] | undefined {
  const hasPreamble = body.toString("latin1", 4, 14) === "# service=";
  const lines: string[] = [];
  readSection(body, hasPreamble ? readSection(body, 0, () => {}) : 0, (start, end) => {
    lines.push(body.toString("utf8", start, end));
  });
  return lines[0] === "version 2" ? undefined : tagsOfLines(lines);
}

/** Lines of `<id> <ref>`, where `<ref>^{}` gives an annotated tag's commit: v0's form, and that of `git ls-remote`. */
export function tagsOfLines(lines: readonly string[]): Tag[] {
  const commits = new Map<string, string>();
  for (const line of lines) {
    const [, id, name, peeled] = /^(\w+)[ \t]refs\/tags\/([^^\0]+)(\^\{\})?/.exec(line) ?? [];
    if (id && name && (peeled || !commits.has(name))) commits.set(name, objectId(id));
  }
  return Array.from(commits, ([name, sha]) => ({ name, sha }));
}
