import type { Change } from "../commits/trailers.ts";
import type { PullRequest } from "../github/pull-requests.ts";
import { keyOf, markerIn } from "./marker.ts";

/**
 * Whether a person, by closing this pull request, has turned down all of `changes`.
 * `head` is the branch's, if this run leaves it where it is.
 */
export function declines(pull: PullRequest, changes: readonly Change[], head: string | undefined): boolean {
  if (pull.merged_at) return false;
  const marker = markerIn(pull.body);
  if (!marker && pull.head.sha === head) return true;
  const isProposed = (change: Change) => (marker ? marker.changes.includes(keyOf(change)) : names(pull, change.to));
  return changes.length > 0 && changes.every(isProposed);
}

/** Updatecli's report names each new value in quotes, after "to". */
function names({ title, body }: PullRequest, value: string | undefined): boolean {
  if (value === undefined) return false;
  const report = (body ?? "").replace(/&#34;|&quot;/g, '"');
  return report.includes(`to "${value}"`) || title.split(/[\s"'`]+/).includes(value);
}
