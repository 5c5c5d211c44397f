/** A comment at the end of a pull request's body records what it proposes. */

import * as z from "zod";
import { type Change, shortHash } from "../commits/trailers.ts";
import type { PullRequest } from "../forge.ts";

const MARKER = /^<!-- bumpline (\{.*\}) -->\s*$/m;

const marker = z.object({
  format: z.literal(1),
  /** One key for each target and its new value. Empty once Bumpline has closed the pull request. */
  changes: z.array(z.string()),
  /** Changes when the text has to be written again. */
  text: z.string(),
  /** Labels, reviewers, assignees or auto-merge are still to be set. */
  unfinished: z.literal(true).optional(),
  /** Which of them, if not all. */
  pending: z.array(z.string()).optional(),
});

type Marker = z.infer<typeof marker>;

export const keyOf = ({ target, to, digest }: Change) => shortHash(`${target} ${to ?? digest}`);

export function markerOf(changes: readonly (Change & { isOnBase?: boolean })[]): Marker {
  const steps = changes.map((change) => `${keyOf(change)} ${change.isOnBase ? "on the base" : change.from}`).sort();
  return { format: 1, changes: changes.map(keyOf).sort(), text: shortHash(steps.join("\n")) };
}

export function withMarker(body: string, value: Marker): string {
  return `${body}\n\n<!-- bumpline ${JSON.stringify(value)} -->`;
}

/** Absent from Updatecli's pull requests. */
export function markerIn(body = ""): Marker | undefined {
  try {
    return marker.parse(JSON.parse(MARKER.exec(body.slice(body.lastIndexOf("<!-- bumpline {")))?.[1] ?? ""));
  } catch {
    return undefined;
  }
}

export function withoutMarker(body: string): string {
  return body.replace(MARKER, "").trimEnd();
}

/**
 * Whether a person, by closing this pull request, has turned down all of `changes`.
 * `head` is the branch's, if this run leaves it where it is.
 */
export function declines(pull: PullRequest, changes: readonly Change[], head: string | undefined): boolean {
  if (pull.state === "merged") return false;
  const marker = markerIn(pull.body);
  if (!marker && pull.head === head) return true;
  const isProposed = (change: Change) =>
    marker ? marker.changes.includes(keyOf(change)) : namesValue(pull, change.to);
  return changes.length > 0 && changes.every(isProposed);
}

/** Updatecli's report names each new value in quotes, after "to". */
function namesValue({ title, body }: PullRequest, value: string | undefined): boolean {
  if (value === undefined) return false;
  const report = body.replace(/&#34;|&quot;/g, '"');
  return report.includes(`to "${value}"`) || title.split(/[\s"'`]+/).includes(value);
}
