import { BumplineError } from "../../base/errors.ts";
import type { Tag } from "../../model/catalog.ts";

const TAGS = Buffer.from("refs/tags/");
const PEELED = Buffer.from("peeled:");
const ERROR = Buffer.from("ERR ");
const [SPACE, NEWLINE] = [0x20, 0x0a];
const [SHA1_LENGTH, SHA256_LENGTH] = [40, 64];
const HEX_VALUES = Array.from({ length: 128 }, (_, code) => Number.parseInt(String.fromCharCode(code), 16));

const broken = (what: string) => new BumplineError("bad-reply", `the git server's list of tags ${what}`);

/**
 * Calls `visit` with the bounds of each pkt-line from `at`, up to a flush packet or the last whole one.
 * The flush is the only proof that a list is whole. Offsets stand in for slices, which would be most of the work.
 */
function readPackets(body: Buffer, at: number, visit: (start: number, end: number) => void) {
  let start = at;
  while (start + 4 <= body.length) {
    const length = lengthAt(body, start);
    if (length === 0) return { end: start + 4, flushed: true };
    if (!(length >= 4)) throw broken("is not in git's format");
    const end = start + length;
    if (end > body.length) break;
    if (holdsAt(body, start + 4, ERROR)) {
      const words = body.toString("utf8", start + 4 + ERROR.length, Math.min(end, start + 200));
      throw broken(`was refused: ${JSON.stringify(words.trim())}`);
    }
    visit(start + 4, body[end - 1] === NEWLINE ? end - 1 : end);
    start = end;
  }
  return { end: start, flushed: false };
}

/** Four hex digits, or NaN. */
function lengthAt(body: Buffer, start: number): number {
  let length = 0;
  for (let at = start; at < start + 4; at++) length = length * 16 + (HEX_VALUES[body[at] ?? 0] ?? Number.NaN);
  return length;
}

function readSection(body: Buffer, at: number, visit: (start: number, end: number) => void): number {
  const { end, flushed } = readPackets(body, at, visit);
  if (!flushed) throw broken("is cut off");
  return end;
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

/** A SHA-1 or a SHA-256. */
function objectId(text: string): string {
  if ((text.length !== 40 && text.length !== 64) || /[^0-9a-f]/.test(text)) throw broken("is not in git's format");
  return text;
}

/** Reads the reply to protocol v2's `ls-refs` as it arrives, since the text of a long list is as large as the list. */
export class LsRefsParser {
  readonly #tags: Tag[] = [];
  readonly #known: readonly Tag[];
  #matched = 0;
  #rest: Buffer = Buffer.alloc(0);
  #flushed = false;

  /** Tags that are as in `known` share its objects, so a refresh needs little memory. */
  constructor(known: readonly Tag[] = []) {
    this.#known = known;
  }

  push(chunk: Buffer): void {
    if (this.#flushed) return;
    const body = this.#rest.length > 0 ? Buffer.concat([this.#rest, chunk]) : chunk;
    const { end, flushed } = readPackets(body, 0, (start, end) => this.#readRef(body, start, end));
    this.#rest = body.subarray(end);
    this.#flushed = flushed;
  }

  end(): Tag[] {
    if (!this.#flushed) throw broken("is cut off");
    return this.#tags;
  }

  #readRef(body: Buffer, start: number, end: number): void {
    const idLength = body[start + SHA1_LENGTH] === SPACE ? SHA1_LENGTH : SHA256_LENGTH;
    const ref = start + idLength + 1;
    if (ref > end || body[ref - 1] !== SPACE) {
      // Such as `unborn HEAD`.
      const idEnd = wordEnd(body, start, end);
      if (idEnd === end || holdsAt(body, idEnd + 1, TAGS)) throw broken("is not in git's format");
      return;
    }
    // The prefix that was asked for is only a hint.
    if (!holdsAt(body, ref, TAGS)) return;
    const nameEnd = wordEnd(body, ref + TAGS.length, end);
    let id = start;
    let idEnd = start + idLength;
    for (let at = nameEnd + 1; at < end; ) {
      const attributeEnd = wordEnd(body, at, end);
      if (holdsAt(body, at, PEELED)) [id, idEnd] = [at + PEELED.length, attributeEnd];
      at = attributeEnd + 1;
    }
    this.#add(body.toString(undefined, ref + TAGS.length, nameEnd), objectId(body.toString(undefined, id, idEnd)));
  }

  #add(name: string, sha: string): void {
    // Git sorts by name, so one pass over both lists pairs them up.
    let old = this.#known[this.#matched];
    while (old && old.name < name) old = this.#known[++this.#matched];
    this.#tags.push(old?.name === name && old.sha === sha ? old : { name, sha });
  }
}

/** The reply to `GET info/refs`: the tags from a server of protocol v0 or v1, or what one of v2 can do. */
export function parseAdvertisement(body: Buffer): { tags: Tag[] } | { capabilities: string[] } {
  const hasPreamble = body.toString("latin1", 4, 14) === "# service=";
  const lines: string[] = [];
  readSection(body, hasPreamble ? readSection(body, 0, () => {}) : 0, (start, end) => {
    lines.push(body.toString("utf8", start, end));
  });
  return lines[0] === "version 2" ? { capabilities: lines } : { tags: tagsOfLines(lines) };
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
