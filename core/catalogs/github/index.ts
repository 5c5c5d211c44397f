import { BumplineError, hasFault } from "../../base/errors.ts";
import { cloneUrl, type Endpoints } from "../../clients/github/endpoints.ts";
import { hasStatus } from "../../clients/github/errors.ts";
import type { HttpClient } from "../../clients/http/types.ts";
import { basicAuth } from "../../clients/http/url.ts";
import { lsRefs } from "../git/ls-refs.ts";
import { checkName, type FetchOptions, noSuchRepository, type Snapshot } from "./names.ts";
import type { ListItems, ListName, RepositoryName, Tag } from "./types.ts";

/** One GitHub installation, and whom to ask it as. */
export interface Upstream {
  http: HttpClient;
  endpoints: Endpoints;
  now(): number;
  gitToken: string | undefined;
  /** Asked only when git alone cannot answer. `required` says that the call cannot be made without one. */
  apiToken(required: boolean): Promise<string | undefined>;
}

type Readers = {
  [Name in ListName]: (
    upstream: Upstream,
    repository: RepositoryName,
    question: FetchOptions<ListItems[Name]>,
  ) => Promise<Snapshot<ListItems[Name]>>;
};

// Octokit and zod take longer to load than `ls-refs` takes to answer, so only the other paths load them.
const rest = () => import("./rest.ts");

export async function clientFor({ http, endpoints, now }: Omit<Upstream, "gitToken" | "apiToken">, token?: string) {
  return (await import("../../clients/github/client.ts")).createGitHubClient({ http, endpoints, now, token });
}

const restClient = async (upstream: Upstream) => clientFor(upstream, await upstream.apiToken(false));

const readers: Readers = {
  tags: gitTags,
  "listed-tags": async (upstream, ...asked) => (await rest()).listedTags(await restClient(upstream), ...asked),
  releases: async (upstream, ...asked) => (await rest()).releases(await restClient(upstream), ...asked),
  "latest-release": async (upstream, ...asked) => (await rest()).latestRelease(await restClient(upstream), ...asked),
  async "dated-tags"(upstream, ...asked) {
    const token = await upstream.apiToken(true);
    if (!token) throw new BumplineError("denied", "GitHub gives the dates of tags only with a token: set GITHUB_TOKEN");
    return (await import("./graphql.ts")).datedTags(await clientFor(upstream, token), ...asked);
  },
};

/** Asks GitHub for one list, with no cache. */
export async function fetchList<Name extends ListName>(
  upstream: Upstream,
  repository: RepositoryName,
  name: Name,
  question: FetchOptions<ListItems[Name]> = {},
): Promise<Snapshot<ListItems[Name]>> {
  checkName(repository);
  try {
    return await readers[name](upstream, repository, question);
  } catch (error) {
    if (name === "dated-tags" && hasStatus(error, 404)) {
      throw new BumplineError(
        "denied",
        `the dates of tags need GraphQL, and ${upstream.endpoints.graphqlUrl} is not there`,
      );
    }
    throw hasFault(error, "not-found") ? noSuchRepository(repository) : error;
  }
}

async function gitTags(upstream: Upstream, repository: RepositoryName, { previous }: FetchOptions<Tag>) {
  const { http, endpoints, gitToken } = upstream;
  const authorization = gitToken && basicAuth("x-access-token", gitToken);
  try {
    const items = await lsRefs(http, cloneUrl(endpoints, repository), { authorization, known: previous?.items });
    return { items, extent: "whole" as const };
  } catch (gitError) {
    // Git refuses a private or missing repository just as a proxy refuses git, so REST has the last word if it answers.
    const cameFromRest = previous?.pages !== undefined;
    const looksMissing = !cameFromRest && (hasStatus(gitError, 404) || (!gitToken && hasStatus(gitError, 401)));
    return readers["listed-tags"](upstream, repository, { previous }).catch((error) => {
      if (looksMissing && hasFault(error, "rate-limited")) throw noSuchRepository(repository);
      throw error;
    });
  }
}
