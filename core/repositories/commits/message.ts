/** Commit messages and authors by Updatecli's rules. */

import { cutToBytes } from "../../base/text/bytes.ts";
import type { Person } from "../../model/repository.ts";
import type { CommitMessageSpec } from "../../model/scm-specs.ts";
import { type Change, formatTrailer } from "./trailers.ts";

const MAX_SUBJECT_BYTES = 72;
const CREDIT = "Made with \u2764\uFE0F\uFE0F by updatecli";
const ANY_CREDIT = /^Made with \u2764\uFE0F* by updatecli$/mu;

export function commitMessage(name: string, spec: CommitMessageSpec = {}, changes: Change[] = []): string {
  const prefix = prefixOf(spec);
  const [first = "", ...more] = name.replaceAll("\0", "").split(/\r?\n/);
  const room = MAX_SUBJECT_BYTES - Buffer.byteLength(prefix);
  const title = Buffer.byteLength(first) > room ? cutToBytes(first, room - 3) : first;
  const [dots, rest] = title === first ? ["", []] : ["...", [`... ${first.slice(title.length)}`]];
  const body = spec.body || [...rest, ...more].join("\n");
  // Git reads trailers from the last paragraph alone, so ours share it with the footers.
  const last = [...changes.map(formatTrailer), spec.footers].filter(Boolean).join("\n");
  const paragraphs = [prefix + title + dots, body, spec.hidecredit ? "" : CREDIT, last];
  return `${paragraphs
    .map((text) => text.trimEnd())
    .filter(Boolean)
    .join("\n\n")}\n`;
}

export function authorOf({ user, email }: { user?: string; email?: string }): Person {
  const tidy = (text = "") => text.replace(/[<>\p{Cc}]/gu, "").trim();
  return { name: tidy(user) || "updatecli-bot", email: tidy(email) || "updatecli-bot@updatecli.io" };
}

export function prefixOf({ type, scope }: CommitMessageSpec): string {
  return `${type || "chore"}${scope ? `(${scope})` : ""}: `;
}

export const hasCredit = (message: string) => ANY_CREDIT.test(message);
