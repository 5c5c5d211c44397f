/** Makes commits and tags in a mirror, with no work tree and no index. */
import { randomUUID } from "node:crypto";
import type { Mirror } from "./mirror.ts";

export interface Person {
  name: string;
  email: string;
}

export interface NewCommit {
  message: string;
  author: Person;
  /** An `after` of `null` deletes the file. */
  files: { path: string; after: { mode: string; bytes: Uint8Array } | null }[];
  gpg?: { signingkey?: string; passphrase?: string };
}

/** Gives the last commit. */
export async function writeCommits(mirror: Mirror, parent: string, commits: readonly NewCommit[]): Promise<string> {
  let head = parent;
  for (const commit of commits) {
    const ref = `refs/bumpline/${randomUUID()}`;
    const input = fastImportStream(ref, head, commit, mirror.services.now());
    head = await mirror.text(["fast-import", "--quiet"], { input, settings: [["fastimport.unpackLimit", "0"]] });
    if (commit.gpg?.signingkey) head = await (await import("./signing.ts")).signedCopy(mirror, head, commit);
  }
  return head;
}

function fastImportStream(ref: string, parent: string, { author, message, files }: NewCommit, now: number): Buffer {
  const data = (bytes: Uint8Array | string) => [`data ${Buffer.byteLength(bytes)}\n`, bytes, "\n"];
  const parts = [`commit ${ref}\nmark :1\ncommitter ${signature(author, now)}\n`, ...data(message), `from ${parent}\n`];
  // Deletions go first, since a file may take a folder's place.
  for (const { path, after } of files) if (!after) parts.push(`D ${quoted(path)}\n`);
  for (const { path, after } of files) {
    if (after) parts.push(`M ${after.mode} inline ${quoted(path)}\n`, ...data(after.bytes));
  }
  parts.push("\nget-mark :1\n");
  return Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part) : part)));
}

function quoted(path: string): string {
  return `"${path.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
}

function signature({ name, email }: Person, now: number): string {
  return `${name} <${email}> ${Math.floor(now / 1000)} +0000`;
}

/** An annotated tag's object, for `git mktag`. */
export function tagObject(name: string, commit: string, message: string, tagger: Person, now: number): string {
  return `object ${commit}\ntype commit\ntag ${name}\ntagger ${signature(tagger, now)}\n\n${message.trimEnd()}\n`;
}
