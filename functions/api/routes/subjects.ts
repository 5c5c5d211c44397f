import { perObject } from "../../../core/lookup/memo.ts";
import type { Query } from "../../../core/lookup/query.ts";
import { type Caller, githubSource, repositoryName, type Source } from "../../../core/lookup/source.ts";
import type { RouteOptions } from "../reply.ts";

/** What a route's path names: a repository or a package. */
export interface Subject {
  /** The same for every address that names it. */
  key: string;
  sourceFor(caller: Caller): Source;
}

/** How a family of routes reads its path. The path has two parts: an owner and a name, or a type and a name. */
export interface SubjectType {
  isPackage: boolean;
  open(options: RouteOptions, group: string, name: string, query: Pick<Query, "registry">): Promise<Subject>;
}

export const REPOSITORIES: SubjectType = {
  isPackage: false,
  async open({ lists }, owner, repo) {
    const repository = repositoryName(owner, repo);
    return { key: `${owner}/${repo}`, sourceFor: (caller) => githubSource(lists, repository, caller) };
  },
};

const packageOpenerOf = perObject(async ({ lists, env }: RouteOptions) =>
  (await import("../../../core/lookup/packages/cached.ts")).createPackageOpener(lists.cache, env),
);

export const PACKAGES: SubjectType = {
  isPackage: true,
  async open(options, type, name, { registry }) {
    const { parsePackage } = await import("../../../core/lookup/packages/name.ts");
    const wanted = parsePackage(type, name, registry);
    return { key: `${type}:${name}`, sourceFor: await (await packageOpenerOf(options))(wanted) };
  },
};
