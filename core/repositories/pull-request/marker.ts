/** A comment at the end of a pull request's body records what it proposes. */
import * as z from "zod";
import { type Change, shortHash } from "../commits/trailers.ts";

const MARKER = /<!-- bumpline (\{.*\}) -->\s*$/m;

const marker = z.object({
  format: z.literal(1),
  /** One key for each target and its new value. Empty once Bumpline has closed the pull request. */
  changes: z.array(z.string()),
  /** Changes when the text has to be written again. */
  text: z.string(),
  /** Labels, reviewers, assignees or auto-merge are still to be set. */
  unfinished: z.literal(true).optional(),
});

export type Marker = z.infer<typeof marker>;

export const keyOf = ({ target, to, digest }: Change) => shortHash(`${target} ${to ?? digest}`);

export function markerOf(changes: readonly Change[]): Marker {
  const text = shortHash(
    changes
      .map((change) => `${keyOf(change)} ${change.from}`)
      .sort()
      .join("\n"),
  );
  return { format: 1, changes: changes.map(keyOf).sort(), text };
}

export function withMarker(body: string, value: Marker): string {
  return `${body}\n\n<!-- bumpline ${JSON.stringify(value)} -->`;
}

/** Absent from Updatecli's pull requests. */
export function markerIn(body: string | null | undefined): Marker | undefined {
  try {
    return marker.parse(JSON.parse(MARKER.exec(body?.slice(body.lastIndexOf("<!-- bumpline {")) ?? "")?.[1] ?? ""));
  } catch {
    return undefined;
  }
}

export function withoutMarker(body: string | null | undefined): string {
  return (body ?? "").replace(MARKER, "").trimEnd();
}
