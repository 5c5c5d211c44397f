import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import type { Environment } from "../../core/base/environment.ts";
import { BumplineError, invalid } from "../../core/base/errors.ts";
import type { GitTagsOptions } from "../../core/catalogs/git/index.ts";
import { createLists } from "../../core/catalogs/github/lists.ts";
import type { RepositoryName } from "../../core/catalogs/github/types.ts";
import { endpointsFor } from "../../core/clients/github/endpoints.ts";
import { createHttpClient } from "../../core/clients/http/client.ts";
import { displayUrl } from "../../core/clients/http/url.ts";
import { packageIn } from "../../core/lookup/packages/name.ts";
import type { Query } from "../../core/lookup/query.ts";
import type { SourceLists } from "../../core/lookup/source.ts";
import { githubSource, repositoryName, type Source } from "../../core/lookup/source.ts";
import type { List, Tag } from "../../core/model/catalog.ts";

const OWNER_AND_REPO = /^(\w[\w.-]*)\/(?!\.\.?\/?$)([\w.-]+)\/?$/;

/** `a/b` always means GitHub, whatever folders lie here, and so does an address on the GitHub server. */
export function githubRepositoryIn(target: string, env: Environment): RepositoryName | undefined {
  const server = `${endpointsFor(env).serverUrl}/`;
  const isOnServer = target.toLowerCase().startsWith(server);
  const [, owner, repo] = OWNER_AND_REPO.exec(isOnServer ? withoutPage(target.slice(server.length)) : target) ?? [];
  return owner && repo ? repositoryName(owner, repo) : undefined;
}

/** An address copied from a browser may go on to `/releases`, `/tree/main` or `?tab=readme`. */
function withoutPage(path: string): string {
  return path.split(/[/?#]/, 2).join("/");
}

/** What `OWNER/REPO`, `TYPE:NAME`, a git URL or a path stands for. */
export async function sourceOf(
  target: string,
  { registry }: Query,
  env: Environment,
  http = createHttpClient({ env }),
): Promise<Source> {
  const wanted = packageIn(target, registry);
  if (wanted) return (await (await import("./package.ts")).openPackage(wanted, env, http)).source;
  const repository = githubRepositoryIn(target, env);
  return repository ? githubSource(createLists({ http, env }), repository) : gitSource(target, { http, env });
}

/** Says how else the target could be written, when it may have been read the wrong way. */
export function explainMissing(error: BumplineError, target: string, isOnGitHub: boolean): BumplineError {
  const advise = (advice: string) => new BumplineError(error.fault, `${error.message} (${advice})`);
  if (existsSync(target)) return isOnGitHub ? advise(`for the folder, write ./${target}`) : error;
  return /^[\w-]+$/.test(target)
    ? advise("for a repository on GitHub, write OWNER/REPO; for a package, TYPE:NAME")
    : error;
}

/** Git knows only tags, and their dates only in a local repository. */
export function gitSource(target: string, options: GitTagsOptions): Source {
  const label = displayUrl(target);
  const path = existsSync(target) ? resolve(target) : label.replaceAll(":", "/");
  let reading: Promise<readonly Tag[]> | undefined;

  async function itemsOf(name: string): Promise<readonly Tag[]> {
    if (name.includes("release")) throw invalid(`${label} has only tags: releases need a repository on GitHub`);
    reading ??= import("../../core/catalogs/git/index.ts").then(({ readGitTags }) => readGitTags(target, options));
    const tags = await reading;
    if (name === "tags") return tags;
    if (tags.length > 0 && tags.every(({ date }) => date === undefined)) {
      throw new BumplineError("denied", `git gives no dates for the tags of ${label}; ask a clone of it instead`);
    }
    return tags.toReversed().sort((a, b) => (b.date ?? 0) - (a.date ?? 0));
  }

  return {
    label,
    project: basename(path.replace(/[/\\]?\.git\/?$/, "")),
    async read<Name extends keyof SourceLists>(name: Name) {
      const list: List<Tag> = { items: await itemsOf(name), complete: true, fetchedAt: Date.now(), stale: false };
      return list as List<SourceLists[Name]>;
    },
  };
}
