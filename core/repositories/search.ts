import { invalid } from "../base/errors.ts";
import type { Pipeline, Scm } from "../model/pipeline.ts";
import { hasPlaceholder } from "../model/placeholders.ts";
import type { GitHubSearchSpec } from "../model/scm-specs.ts";
import type { RepositoryContext } from "./context.ts";
import { searchRepositories } from "./github/search.ts";

/** Copies a pipeline for each branch that its `githubsearch` scm finds, and for each combination if it has several. */
export async function expandSearches(pipeline: Pipeline, context: RepositoryContext): Promise<Pipeline[]> {
  let copies = [pipeline];
  for (const [id, { kind, spec: given, place }] of Object.entries(pipeline.scms)) {
    if (kind !== "githubsearch") continue;
    const spec = given as GitHubSearchSpec;
    if (hasPlaceholder(JSON.stringify([spec.search, spec.branch, spec.url, spec.token, spec.app]))) {
      throw invalid(`the scm "${id}" is searched before any source runs, so it cannot use a source's value for that`);
    }
    const found = (await searchRepositories(spec, context)).map(
      (one): Scm => ({ kind: "github", spec: one, place, foundAs: `${one.owner}/${one.repository}, ${one.branch}` }),
    );
    copies = copies.flatMap((copy) => found.map((scm) => ({ ...copy, scms: { ...copy.scms, [id]: scm } })));
  }
  return copies;
}
