/**
 * Each commit says in a trailer which target made it, and from what to what. The branch is thus its own record:
 * a later run, on any machine, can tell whose commits it holds and describe them again.
 *
 *     Bumpline-Change: <manifest>/<target>/<author> "1.0.0" -> "1.1.0"
 */
import { createHash } from "node:crypto";

const TEXT = String.raw`"(?:[^"\\\p{Cc}]|\\["\\])*"`;
const TRAILER = new RegExp(
  String.raw`^Bumpline-Change: (\w+)/(\w+)/(\w+) (?:(?:(${TEXT}) )?-> (${TEXT})|(\w+))$`,
  "gmu",
);
const MAX_VALUE_LENGTH = 200;

export interface Change {
  manifest: string;
  target: string;
  /** A hash of the author's address. It no longer matches once a person takes the commit over. */
  author: string;
  from?: string;
  to?: string;
  /** Stands in for `to` when the new value is unknown, long or secret. */
  digest?: string;
}

export function shortHash(text: string | Uint8Array): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 8);
}

/** How a trailer names a manifest or a target. */
export const idOf = ({ identity }: { identity: string }) => shortHash(identity);

export const authorIdOf = ({ email }: { email: string }) => shortHash(email.toLowerCase());

export function fitsTrailer(value: string | undefined): value is string {
  return Boolean(value && value.length <= MAX_VALUE_LENGTH && !/[\p{Cc}\p{Cs}\u2028\u2029]/u.test(value));
}

export function formatTrailer({ manifest, target, author, from, to, digest }: Change): string {
  const values = [from && JSON.stringify(from), "->", JSON.stringify(to)].filter(Boolean).join(" ");
  return `Bumpline-Change: ${manifest}/${target}/${author} ${to === undefined ? digest : values}`;
}

export function changesIn(message: string): Change[] {
  return [...message.matchAll(TRAILER)].map(([, manifest = "", target = "", author = "", from, to, digest]) => ({
    manifest,
    target,
    author,
    from: from && JSON.parse(from),
    to: to && JSON.parse(to),
    digest,
  }));
}

export const subjectOf = (message: string) => message.split("\n", 1)[0] ?? "";

/** What each target's last commit says, in the order in which the targets first came. */
export function netChanges(messages: readonly string[]): (Change & { subject: string })[] {
  const all = messages.flatMap((message) =>
    changesIn(message).map((change) => ({ ...change, subject: subjectOf(message) })),
  );
  return [...new Map(all.map((change) => [change.target, change])).values()].filter(
    ({ from, to }) => !to || from !== to,
  );
}
