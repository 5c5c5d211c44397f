import * as z from "zod";
import type { GitHubClient } from "../../clients/github/client.ts";
import type { FetchOptions, Snapshot, Tag } from "../../model/catalog.ts";
import { retryOnce } from "../git/ls-refs.ts";
import { noSuchRepository } from "./names.ts";
import { MAX_PAGES, tooManyPages } from "./pages.ts";
import { checked, timestamp } from "./replies.ts";
import type { Release, RepositoryName } from "./types.ts";

function pagedQuery(field: string, args: string, node: string): string {
  return `query ($owner: String!, $name: String!, $after: String) {
    repository(owner: $owner, name: $name) {
      ${field}(${args}, first: 100, after: $after) {
        totalCount pageInfo { hasNextPage endCursor } edges { node { ${node} } }
      }
    }
  }`;
}

const COMMIT = "oid ... on Commit { committedDate }";
const TAGS = pagedQuery(
  "refs",
  'refPrefix: "refs/tags/", orderBy: { field: TAG_COMMIT_DATE, direction: DESC }',
  `name target { ${COMMIT} ... on Tag { target { ${COMMIT} ... on Tag { target { ${COMMIT} } } } } }`,
);
const RELEASES = pagedQuery(
  "releases",
  "orderBy: { field: CREATED_AT, direction: DESC }",
  "tagName name isDraft isPrerelease createdAt publishedAt",
);

const commit = z.object({ oid: z.string(), committedDate: timestamp.nullish() });
const target = commit.extend({ target: commit.extend({ target: commit.nullish() }).nullish() });

const tag = z.object({ name: z.string(), target }).transform(({ name, target }): Tag => {
  const { oid, committedDate } = target.target?.target ?? target.target ?? target;
  return { name, sha: oid, date: committedDate ?? undefined };
});

const release = z
  .object({
    tagName: z.string(),
    name: z.string().nullish(),
    isDraft: z.boolean(),
    isPrerelease: z.boolean(),
    createdAt: timestamp,
    publishedAt: timestamp.nullish(),
  })
  .transform(
    (given): Release => ({
      name: given.tagName,
      title: given.name ?? "",
      draft: given.isDraft,
      prerelease: given.isPrerelease,
      createdAt: given.createdAt,
      publishedAt: given.publishedAt ?? undefined,
    }),
  );

async function readConnection<Item>(
  github: GitHubClient,
  repository: RepositoryName,
  { query, field, node }: { query: string; field: "refs" | "releases"; node: z.ZodType<Item> },
  enough?: FetchOptions<Item>["enough"],
): Promise<Snapshot<Item>> {
  const page = z.object({
    totalCount: z.number().default(0),
    pageInfo: z.object({ hasNextPage: z.boolean(), endCursor: z.string().nullish() }),
    edges: z.array(z.object({ node })),
  });
  const reply = z.object({ repository: z.record(z.string(), z.unknown()).nullable() });
  const items: Item[] = [];
  let after: string | null | undefined = null;
  for (let count = 0; count < MAX_PAGES; count++) {
    const variables: Record<string, unknown> = { owner: repository.owner, name: repository.repo, after };
    const data = await retryOnce(() => github.graphql(query, variables));
    const found = checked(reply, data, "GraphQL reply").repository;
    if (!found) throw noSuchRepository(repository);
    const { totalCount, pageInfo, edges } = checked(page, found[field], `list of ${field}`);
    for (const edge of edges) items.push(edge.node);
    if (!pageInfo.hasNextPage)
      return { items, extent: field === "releases" && items.length < totalCount ? "capped" : "whole" };
    if (enough?.(items.slice())) return { items, extent: "partial" };
    if (pageInfo.endCursor === after) break;
    after = pageInfo.endCursor;
  }
  throw tooManyPages();
}

/** Newest commit first. */
export function datedTags(github: GitHubClient, repository: RepositoryName, { enough }: FetchOptions<Tag>) {
  return readConnection(github, repository, { query: TAGS, field: "refs", node: tag }, enough);
}

/** For a list that REST caps. */
export function allReleases(github: GitHubClient, repository: RepositoryName) {
  return readConnection(github, repository, { query: RELEASES, field: "releases", node: release });
}
