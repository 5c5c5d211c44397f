import { existsSync } from "node:fs";
import type { Environment } from "../../../core/base/environment.ts";
import { BumplineError, hasFault } from "../../../core/base/errors.ts";
import { createLists } from "../../../core/catalogs/github/lists.ts";
import { endpointsFor } from "../../../core/clients/github/endpoints.ts";
import { createHttpClient } from "../../../core/clients/http/client.ts";
import type { Upstream } from "../../../core/discovery/init/place.ts";
import { githubSource } from "../../../core/lookup/source.ts";
import { pickVersion } from "../../../core/versions/filter.ts";
import { versionIn } from "../../../core/versions/read.ts";
import { explainMissing, githubRepositoryIn, gitSource } from "../../library/target.ts";

export async function readUpstream(target: string, env: Environment): Promise<Upstream> {
  const http = createHttpClient({ env });
  const repository = githubRepositoryIn(target, env);
  const lists = repository ? githubSource(createLists({ http, env }), repository) : gitSource(target, { http, env });
  const { label, project } = lists;
  const [tagList, releaseList] = await Promise.all([lists.read("tags"), repository && lists.read("releases")]).catch(
    (error) => {
      throw hasFault(error, "not-found") ? explainMissing(error, target, repository !== undefined) : error;
    },
  );
  const tags = tagList.items.map(({ name }) => name);
  const releases = releaseList?.items.filter((one) => !one.draft && !one.prerelease).map(({ name }) => name) ?? [];
  const id =
    project
      .toLowerCase()
      .replace(/[^a-z\d]+/g, "-")
      .replace(/^-|-$/g, "") || "version";
  const known = { label, project, id, tags, versions: new Set(tags.map(versionIn)) };

  if (repository && (await hasStable(releases, project))) {
    const spec = { owner: repository.owner, repository: repository.repo };
    return { ...known, names: releases, source: { kind: "githubrelease", spec } };
  }
  if (!(await hasStable(tags, project))) {
    throw new BumplineError("not-found", `${label} has no release or tag that is a stable version`);
  }
  // Git gives tags without a token. A manifest gets committed, so credentials stay out of it.
  const url = repository
    ? `${endpointsFor(env).serverUrl}/${repository.owner}/${repository.repo}.git`
    : target.replace(/^(https?:\/\/)[^/]*@/i, "$1");
  const spec = !repository && existsSync(target) ? { path: target } : { url, lsremote: true };
  return { ...known, names: tags, source: { kind: "gittag", spec } };
}

function hasStable(names: string[], project: string): Promise<boolean> {
  return pickVersion(names, { kind: "stable" }, { project }).then(Boolean, (error) => {
    if (!hasFault(error, "not-found")) throw error;
    return false;
  });
}
