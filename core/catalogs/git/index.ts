import type { Environment } from "../../base/environment.ts";
import { hasFault } from "../../base/errors.ts";
import { endpointsFor } from "../../clients/github/endpoints.ts";
import type { HttpClient } from "../../clients/http/types.ts";
import { basicAuth, displayUrl, isHttp, parseHttpUrl, unescaped } from "../../clients/http/url.ts";
import type { Catalog, Tag } from "../../model/catalog.ts";
import { documentAt, type HttpContext } from "../document.ts";
import { readList } from "../read.ts";
import { lsRefs } from "./ls-refs.ts";

/** The tags of a repository on any git host, over HTTP. */
export function gitCatalog(settings: { url: string; authorization?: string }, { http }: HttpContext): Catalog<Tag> {
  const { url, authorization } = settings;
  return {
    ...documentAt("git", url, settings),
    list: "tags",
    label: `the repository ${displayUrl(url)}`,
    async fetch({ previous }) {
      const items = await lsRefs(http, url, { authorization, known: previous?.items, unfamiliar: true });
      return { items, extent: "whole" };
    },
  };
}

export interface GitTagsOptions {
  http: HttpClient;
  /** Also the environment of git, when it has to run. */
  env: Environment;
  /** A GitHub token, by default `GITHUB_TOKEN`. It goes to the configured GitHub server and to no other. */
  token?: string;
  /** Where a relative path starts. */
  cwd?: string;
}

/** The tags of any git URL or local repository. Only a local repository's tags have dates. */
export async function readGitTags(urlOrPath: string, options: GitTagsOptions): Promise<readonly Tag[]> {
  const withGit = async () => (await import("./command.ts")).tagsFromGit(urlOrPath, options);
  if (!isHttp(urlOrPath)) return withGit();

  const { origin, pathname, username, password } = parseHttpUrl(urlOrPath);
  const token = (options.token ?? options.env.GITHUB_TOKEN)?.trim();
  const isGitHub = origin === new URL(endpointsFor(options.env).serverUrl).origin;
  const own = username || password ? basicAuth(unescaped(username), unescaped(password)) : undefined;
  const authorization = own ?? (token && isGitHub ? basicAuth("x-access-token", token) : undefined);
  try {
    const url = origin + pathname.replace(/\/+$/, "");
    return (await readList(gitCatalog({ url, authorization }, options))).items;
  } catch (error) {
    // Git knows the user's credential helpers, and servers that are only a folder of files.
    if (own || !hasFault(error, "denied", "bad-reply")) throw error;
    return withGit().catch(() => Promise.reject(error));
  }
}
