import * as z from "zod";
import { type Access, releasesClient, withAnonymousFallback } from "./index.ts";
import { checkName } from "./names.ts";
import { checked } from "./replies.ts";
import { readReleasePages } from "./rest.ts";
import type { RepositoryName } from "./types.ts";

/** Notes are optional, so they get a small share of the rate limit. */
const MAX_PAGES = 3;

export interface ReleaseNote {
  tag: string;
  title: string;
  /** Markdown written by others. */
  body: string;
  url: string | undefined;
  /** ISO 8601. */
  publishedAt: string | undefined;
  prerelease: boolean;
}

const releasePage = z.array(
  z.object({
    tag_name: z.string(),
    name: z.string().nullish(),
    body: z.string().nullish(),
    html_url: z.string().optional(),
    published_at: z.string().nullish(),
    draft: z.boolean().default(false),
    prerelease: z.boolean().default(false),
  }),
);

function notesOf(data: unknown): ReleaseNote[] {
  return checked(releasePage, data, "list of releases")
    .filter(({ draft }) => !draft)
    .map((release) => ({
      tag: release.tag_name,
      title: release.name || release.tag_name,
      body: release.body ?? "",
      url: release.html_url,
      publishedAt: release.published_at ?? undefined,
      prerelease: release.prerelease,
    }));
}

/**
 * The releases after `from` up to `tag`, newest first; only that of `tag` when `from` is not an older release.
 * `from` is what a file held, so it may lack the tag's prefix. Drafts never appear, nor do other families of tags
 * in the same repository, nor prereleases on the way to a plain release.
 */
export async function readReleaseNotes(
  access: Access,
  { owner, repo, tag }: RepositoryName & { tag: string },
  from: string | undefined,
): Promise<ReleaseNote[]> {
  checkName({ owner, repo });
  const prefixOf = (name: string) => /^.*\/\D*|^\D*/.exec(name)?.[0] ?? "";
  const isNew = (note: ReleaseNote) => note.tag === tag;
  const isOld = (note: ReleaseNote) => note.tag === from || note.tag === prefixOf(tag) + from?.replace(/^v/, "");
  let pages = 0;
  const enough = (notes: readonly ReleaseNote[]) =>
    ++pages >= MAX_PAGES || (notes.some(isNew) && (!from || notes.some(isOld)));
  const { items } = await withAnonymousFallback(access, async (used) =>
    readReleasePages(await releasesClient(used), { owner, repo }, notesOf, { enough }),
  );
  const start = items.findIndex(isNew);
  const newest = items[start];
  if (!newest) return [];
  return items
    .slice(start, Math.max(items.findIndex(isOld), start + 1))
    .filter((note) => prefixOf(note.tag) === prefixOf(tag) && (newest.prerelease || !note.prerelease));
}
