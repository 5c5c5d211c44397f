import { BumplineError, hasFault } from "../../base/errors.ts";
import { cloneUrl, type Endpoints } from "../../clients/github/endpoints.ts";
import { hasStatus } from "../../clients/github/errors.ts";
import type { HttpClient } from "../../clients/http/types.ts";
import { basicAuth } from "../../clients/http/url.ts";
import type { Catalog, FetchOptions, Snapshot, Tag } from "../../model/catalog.ts";
import { lsRefs } from "../git/ls-refs.ts";
import { AccessUnknownError } from "../read.ts";
import { checkName, labelOf, noSuchRepository } from "./names.ts";
import type { ReleaseOptions } from "./rest.ts";
import type { ListItems, ListName, RepositoryName } from "./types.ts";

/** One GitHub installation. */
export interface Host {
  http: HttpClient;
  endpoints: Endpoints;
  now(): number;
}

/** An installation, and whom to ask it as. */
export interface Access extends Host {
  gitToken?: string;
  /** Asked only when git alone cannot answer. `required` says that the call cannot be made without one. */
  apiToken(required: boolean): Promise<string | undefined>;
  /** Leaves drafts out as they arrive. */
  hidesDrafts?: boolean;
}

export function withToken({ http, endpoints, now }: Host, token: string | undefined): Access {
  return { http, endpoints, now, gitToken: token, apiToken: async () => token };
}

export function subjectOf({ serverUrl }: Endpoints, { owner, repo }: RepositoryName): string {
  return `${serverUrl}/${`${owner}/${repo}`.toLowerCase()}`;
}

/** One of a repository's lists of tags or releases. */
export function githubCatalog<Name extends ListName>(
  access: Access,
  repository: RepositoryName,
  list: Name,
): Catalog<ListItems[Name]> {
  const { endpoints, gitToken: token } = access;
  checkName(repository);
  return {
    settings: { endpoints, token },
    subject: subjectOf(endpoints, repository),
    list,
    label: labelOf(repository),
    service: "GitHub",
    fetch: (options) =>
      withAnonymousFallback(access, (used) => fetchers[list](used, repository, options)).catch((error) => {
        if (list === "dated-tags" && hasStatus(error, 404)) {
          throw new BumplineError("denied", `the dates of tags need GraphQL, and ${endpoints.graphqlUrl} is not there`);
        }
        throw hasFault(error, "not-found") ? noSuchRepository(repository) : error;
      }),
  };
}

/** An organisation's IP allow list or single sign-on refuses some tokens, but shows its public repositories to anyone. */
export async function withAnonymousFallback<Result>(access: Access, read: (access: Access) => Promise<Result>) {
  try {
    return await read(access);
  } catch (refusal) {
    if (!hasFault(refusal, "denied") || !/IP allow list|SAML enforcement/i.test(refusal.message)) throw refusal;
    return read(withToken(access, undefined)).catch((error) => {
      throw hasFault(error, "not-found", "denied") ? refusal : error;
    });
  }
}

type Fetchers = {
  [Name in ListName]: (
    access: Access,
    repository: RepositoryName,
    options: FetchOptions<ListItems[Name]>,
  ) => Promise<Snapshot<ListItems[Name]>>;
};

// Octokit and zod take longer to load than `ls-refs` takes to answer, so only the other paths load them.
const rest = () => import("./rest.ts");
const graphql = () => import("./graphql.ts");

export async function clientFor({ http, endpoints, now }: Host, token?: string) {
  return (await import("../../clients/github/client.ts")).createGitHubClient({ http, endpoints, now, token });
}

const restClient = async (access: Access) => clientFor(access, await access.apiToken(false));

/** Hands a 504 back at once: it takes GitHub ten seconds, and the same request would meet another. */
export function releasesClient(access: Access) {
  return restClient({ ...access, http: (request) => access.http({ ...request, finalStatuses: [504] }) });
}

async function releases(access: Access, repository: RepositoryName, options: ReleaseOptions) {
  const github = await releasesClient(access);
  return (await rest()).releases(github, repository, { ...options, hidesDrafts: access.hidesDrafts });
}

async function latestRelease(access: Access, repository: RepositoryName, options: ReleaseOptions) {
  return (await rest()).latestRelease(await restClient(access), repository, options);
}

async function graphqlClient(access: Access, what: string) {
  const token = await access.apiToken(true);
  if (!token) throw new BumplineError("denied", `GitHub gives ${what} only with a token: set GITHUB_TOKEN`);
  return clientFor(access, token);
}

const fetchers: Fetchers = {
  tags: gitTags,
  "listed-tags": async (access, ...asked) => (await rest()).listedTags(await restClient(access), ...asked),
  releases,
  "latest-release": latestRelease,
  "release-assets": (access, repository, options) => releases(access, repository, { ...options, withAssets: true }),
  "latest-release-assets": (access, repository, options) =>
    latestRelease(access, repository, { ...options, withAssets: true }),
  async "uncapped-releases"(access, repository) {
    const github = await graphqlClient(access, "its oldest releases");
    return (await graphql()).allReleases(github, repository);
  },
  async "dated-tags"(access, ...asked) {
    const github = await graphqlClient(access, "the dates of tags");
    return (await graphql()).datedTags(github, ...asked);
  },
};

async function gitTags(access: Access, repository: RepositoryName, { previous }: FetchOptions<Tag>) {
  const { http, endpoints, gitToken } = access;
  const authorization = gitToken && basicAuth("x-access-token", gitToken);
  try {
    const items = await lsRefs(http, cloneUrl(endpoints, repository), { authorization, known: previous?.items });
    return { items, extent: "whole" as const };
  } catch (gitError) {
    // Git refuses a private or missing repository just as a proxy refuses git, so REST decides, if it answers.
    return fetchers["listed-tags"](access, repository, { previous }).catch((error) => {
      const cameFromRest = previous?.pages !== undefined;
      if (cameFromRest || !hasFault(error, "rate-limited")) throw error;
      if (hasStatus(gitError, 404)) throw noSuchRepository(repository);
      // Anonymous git gets a 401 for a private repository, and also while GitHub throttles it.
      throw !gitToken && hasStatus(gitError, 401) ? new AccessUnknownError(error.message, error.retryAt) : error;
    });
  }
}
