/** Tells a bot's commits, which may be made again, from a person's, which are never discarded. In doubt, it is a person's. */

import type { Person } from "../../model/repository.ts";
import type { ScmSpec } from "../../model/scm.ts";
import type { Commit } from "../remote.ts";
import { authorOf, hasCredit, prefixOf } from "./message.ts";
import { authorIdOf, changesIn, subjectOf } from "./trailers.ts";

/** A bot writes and commits at once. Amending or rebasing keeps the first date and renews the second. */
const MAX_DATE_GAP_MS = 5000;

const isSame = (a: Person, b: Person) => a.name === b.name && a.email.toLowerCase() === b.email.toLowerCase();
const isGitHub = ({ name, email }: Person) => name.startsWith("GitHub") && /^no-?reply@/.test(email);

/** The name of the person whose commit this is, if it is anyone's. */
export function humanAuthorOf(commit: Commit, spec: ScmSpec): string | undefined {
  const { author, committer, isMerge } = commit;
  if (isMerge || isSquashMerge(commit) || !claimsToBeOurs(commit, spec)) return author.name || "someone";
  const isUntouched = (isGitHub(committer) || isSame(author, committer)) && !wasRedone(commit);
  return isUntouched ? undefined : committer.name || "someone";
}

/** GitHub copies the messages of a pull request's commits, a bot's included, into the commit that squashes them. */
function isSquashMerge({ message, committer }: Commit): boolean {
  return isGitHub(committer) && / \(#\d+\)$/.test(subjectOf(message));
}

function claimsToBeOurs({ message, author, committer }: Commit, spec: ScmSpec): boolean {
  const changes = changesIn(message);
  if (changes.length > 0) {
    // GitHub names the token's owner as the author of the commits that it signs.
    return isGitHub(committer) || changes.some((change) => change.author === authorIdOf(author));
  }
  if (hasCredit(message) || isSame(author, authorOf({}))) return true;
  // The scm's `user` is often a person, or an account that other workflows use too, so the name alone proves nothing.
  const { commitmessage = {} } = spec;
  return (
    Boolean(commitmessage.hidecredit) && isSame(author, authorOf(spec)) && message.startsWith(prefixOf(commitmessage))
  );
}

function wasRedone({ authoredAt = "", committedAt = "" }: Commit): boolean {
  return Date.parse(committedAt) - Date.parse(authoredAt) > MAX_DATE_GAP_MS;
}
