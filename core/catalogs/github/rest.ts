import * as z from "zod";
import type { GitHubClient } from "../../clients/github/client.ts";
import { hasStatus } from "../../clients/github/errors.ts";
import type { FetchOptions, Snapshot, Tag } from "../../model/catalog.ts";
import { lastKnownPage, PAGE_SIZE, type PageReader, readPages } from "./pages.ts";
import { checked, timestamp } from "./replies.ts";
import type { Release, RepositoryName } from "./types.ts";

const tagPage = z.array(
  z
    .object({ name: z.string(), commit: z.object({ sha: z.string() }) })
    .transform(({ name, commit }): Tag => ({ name, sha: commit.sha })),
);

const releaseFields = z.object({
  tag_name: z.string(),
  name: z.string().nullish(),
  draft: z.boolean().default(false),
  prerelease: z.boolean().default(false),
  created_at: timestamp.nullish(),
  published_at: timestamp.nullish(),
});

const asset = z.object({
  name: z.string(),
  state: z.string().default("uploaded"),
  // It becomes a `Location` header.
  browser_download_url: z.url({ protocol: /^https?$/, normalize: true }),
  size: z.number().default(0),
  digest: z.string().nullable().default(null),
});

const toRelease = (given: z.infer<typeof releaseFields>): Release => ({
  name: given.tag_name,
  title: given.name ?? "",
  draft: given.draft,
  prerelease: given.prerelease,
  createdAt: given.created_at ?? given.published_at ?? 0,
  publishedAt: given.published_at ?? undefined,
});

const plainRelease = releaseFields.transform(toRelease);
const releaseWithAssets = releaseFields.extend({ assets: z.array(asset).default([]) }).transform(
  (given): Release => ({
    ...toRelease(given),
    assets: given.assets
      .filter(({ state }) => state === "uploaded")
      .map(({ name, browser_download_url: url, size, digest }) => ({ name, url, size, digest })),
  }),
);

export interface ReleaseOptions extends FetchOptions<Release> {
  hidesDrafts?: boolean;
  withAssets?: boolean;
}

const KNOWN_CAPS = [1000, 10_000];
/** GitHub gives up on a page whose releases have too many files, and smaller pages are the only way to read them. */
const RELEASE_PAGE_SIZES = [PAGE_SIZE, 10, 5, 1];

const ifNoneMatch = (etag: string | undefined) => (etag ? { "if-none-match": etag } : {});

/** Reads the pages of one list. `parse` checks a page, and may leave items out. */
function pageReader<Item>(
  github: GitHubClient,
  { owner, repo }: RepositoryName,
  list: "tags" | "releases",
  parse: (data: unknown) => Item[],
  size = PAGE_SIZE,
): PageReader<Item> {
  return async (page, etag) => {
    try {
      const query = { owner, repo, per_page: size, page, headers: ifNoneMatch(etag) };
      const reply = await (list === "tags" ? github.rest.repos.listTags : github.rest.repos.listReleases)(query);
      if (Number(reply.status) === 304) return "unchanged";
      const items = parse(reply.data);
      // The links may end at the cap as if the list did; only the next page tells.
      const mayBeCapped = list === "releases" && KNOWN_CAPS.includes((page - 1) * size + reply.data.length);
      const linked = Math.max(lastKnownPage(reply.headers.link, page), mayBeCapped ? page + 1 : page);
      const lastKnown = reply.data.length === 0 ? page : linked;
      // An ETag covers the body alone, so a full last page would still match after another page appeared.
      const couldGrowUnseen = lastKnown === page && reply.data.length >= size;
      return { items, lastKnown, etag: couldGrowUnseen ? undefined : reply.headers.etag };
    } catch (error) {
      if (list === "releases" && page > 1 && hasStatus(error, 422)) return "capped";
      // The repository is empty.
      if (page === 1 && hasStatus(error, 409)) return { items: [], lastKnown: 1, etag: undefined };
      throw error;
    }
  };
}

export function listedTags(github: GitHubClient, repository: RepositoryName, options: FetchOptions<Tag>) {
  const parse = (data: unknown) => checked(tagPage, data, "list of tags");
  return readPages(pageReader(github, repository, "tags", parse), options);
}

export function releases(
  github: GitHubClient,
  repository: RepositoryName,
  { hidesDrafts, withAssets, ...options }: ReleaseOptions,
): Promise<Snapshot<Release>> {
  const page = z.array(withAssets ? releaseWithAssets : plainRelease);
  const parse = (data: unknown) =>
    checked(page, data, "list of releases").filter(({ draft }) => !(draft && hidesDrafts));
  return readReleasePages(github, repository, parse, options);
}

/** Starts again with smaller pages when GitHub gives up on one. */
export async function readReleasePages<Item>(
  github: GitHubClient,
  repository: RepositoryName,
  parse: (data: unknown) => Item[],
  { enough, previous, pageSize }: FetchOptions<Item>,
): Promise<Snapshot<Item>> {
  const size = (previous ? previous.pageSize : pageSize) ?? PAGE_SIZE;
  try {
    const snapshot = await readPages(pageReader(github, repository, "releases", parse, size), { enough, previous });
    return size === PAGE_SIZE ? snapshot : { ...snapshot, pageSize: size };
  } catch (error) {
    const smaller = RELEASE_PAGE_SIZES.find((other) => other < size);
    if (!smaller || !hasStatus(error, 504) || error.retryAt) throw error;
    return readReleasePages(github, repository, parse, { enough, pageSize: smaller });
  }
}

export async function latestRelease(
  github: GitHubClient,
  repository: RepositoryName,
  { previous, withAssets }: ReleaseOptions,
): Promise<Snapshot<Release>> {
  const { owner, repo } = repository;
  try {
    const reply = await github.rest.repos.getLatestRelease({
      owner,
      repo,
      headers: ifNoneMatch(previous?.pages?.[0]?.etag),
    });
    if (previous && Number(reply.status) === 304) return previous;
    const items = [checked(withAssets ? releaseWithAssets : plainRelease, reply.data, "latest release")].filter(
      ({ draft }) => !draft,
    );
    return { items, extent: "whole", pages: [{ etag: reply.headers.etag, count: items.length }] };
  } catch (error) {
    if (!hasStatus(error, 404)) throw error;
  }
  // The 404 is the same for a missing repository as for one with no release; only the list tells them apart.
  await releases(github, repository, { enough: () => true });
  return { items: [], extent: "whole" };
}
