import { displayUrl, isHttp } from "../../clients/http/url.ts";
import type { Pipeline, Problem } from "../../model/pipeline.ts";
import { hasPlaceholder } from "../../model/placeholders.ts";

const GIT_KINDS = new Set(["git", "gittag", "gitbranch", "gitcommit", "gitref"]);

/** The service has no ssh keys and no repositories of its own, so such a remote would fail in every run. */
export function unreachableRemotes({ scms, steps, autodiscovery }: Pipeline): Problem[] {
  const usedIds = new Set([autodiscovery, ...steps].map((user) => user?.scmId));
  const used = Object.entries(scms).flatMap(([id, scm]) => (usedIds.has(id) ? [scm] : []));
  return [...used, ...steps].flatMap(({ kind, spec, place }): Problem[] => {
    const url = GIT_KINDS.has(kind) ? (spec as { url?: unknown } | undefined)?.url : undefined;
    if (typeof url !== "string" || url === "" || isHttp(url.trim())) return [];
    // A source may still give the scheme.
    if (hasPlaceholder(url) && !/^(ssh:|git:|file:|[\w.-]+@)/.test(url)) return [];
    const remote = hasPlaceholder(url) ? "this remote" : displayUrl(url);
    const message = `hosted pipelines reach git over http or https only: give ${remote} as an https URL, with a username and password if it is private`;
    return [{ ...place, severity: "error", message }];
  });
}
