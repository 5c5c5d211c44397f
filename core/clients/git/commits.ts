/** Makes commits and tags in a mirror, with no work tree and no index. */
import { randomUUID } from "node:crypto";
import type { Draft, Person } from "../../model/repository.ts";
import type { Mirror } from "./mirror.ts";

/** Gives the last commit. */
export async function writeCommits(mirror: Mirror, parent: string, drafts: readonly Draft[]): Promise<string> {
  let head = parent;
  for (const draft of drafts) {
    const ref = `refs/bumpline/${randomUUID()}`;
    const input = streamOf(ref, head, draft, mirror.services.now());
    head = await mirror.text(["fast-import", "--quiet"], { input, settings: [["fastimport.unpackLimit", "0"]] });
    if (draft.gpg?.signingkey) head = await (await import("./signing.ts")).signedCopy(mirror, head, draft);
  }
  return head;
}

function streamOf(ref: string, parent: string, { author, message, files }: Draft, now: number): Buffer {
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
