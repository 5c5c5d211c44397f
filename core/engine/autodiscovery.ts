/** Replaces manifests by the pipelines that they stand for: one for each result of a search, and those of `autodiscovery`. */
import { isTransient, messageOf } from "../base/errors.ts";
import type { CrawlHost } from "../discovery/crawl.ts";
import type { Autodiscovery, LoadedManifests, Pipeline } from "../model/pipeline.ts";
import { showPlaceholders } from "../model/placeholders.ts";
import { assertDefined } from "./graph.ts";
import type { RunContext, Services } from "./types.ts";
import { locate, openTree } from "./workspaces.ts";

type Expanded = Pick<LoadedManifests, "pipelines" | "rejected">;

/**
 * Files are read through the workspace that the steps will use, so a repository on GitHub needs no clone. A manifest
 * whose repository cannot be read is rejected; with `throwTransient`, a failure that may pass is thrown instead.
 */
export async function expandAutodiscovery(
  pipelines: readonly Pipeline[],
  context: RunContext,
  { throwTransient = false } = {},
): Promise<Expanded> {
  const rejected: Expanded["rejected"] = [];
  async function attempt(pipeline: Pipeline, label: string, expand: () => Promise<Pipeline[]>): Promise<Pipeline[]> {
    try {
      return await expand();
    } catch (error) {
      if (throwTransient && isTransient(error)) throw error;
      const name = showPlaceholders(pipeline.name, pipeline);
      rejected.push({ name, place: pipeline.place, error: `${label}: ${messageOf(error)}` });
      return [];
    }
  }

  const expanded: Pipeline[] = [];
  const positions: number[][] = [];
  for (const { autodiscovery, ...written } of pipelines) {
    const pipeline = { ...written, after: written.after.flatMap((at) => positions[at] ?? []) };
    const search = async () => (await import("../repositories/search.ts")).expandSearches(pipeline, context);
    const hasSearch = Object.values(pipeline.scms).some(({ kind }) => kind === "githubsearch");
    const own: Pipeline[] = [];
    for (const copy of hasSearch ? await attempt(pipeline, "githubsearch", search) : [pipeline]) {
      if (!autodiscovery) own.push(copy);
      else own.push(...(await attempt(copy, "autodiscovery", () => discoverPipelines(copy, autodiscovery, context))));
    }
    positions.push(own.map((one) => expanded.push(one) - 1));
  }
  return { pipelines: expanded, rejected };
}

export function crawlHost({ env, readSettings, masker }: Services): CrawlHost {
  return { env, readSettings, hide: (secret) => masker.add(secret) };
}

async function discoverPipelines(parent: Pipeline, autodiscovery: Autodiscovery, context: RunContext) {
  const [{ crawl }, { generatePipelines, skippedSteps }] = await Promise.all([
    import("../discovery/crawl.ts"),
    import("../discovery/pipeline.ts"),
  ]);
  const location = assertDefined(await locate(context, parent, autodiscovery.scmId, new Map()));
  const tree = await openTree(context, parent, location);
  await tree.preloadFolders?.();
  const discovery = await crawl(tree, autodiscovery.crawlers, crawlHost(context.services));
  const generated = await generatePipelines({ ...parent, autodiscovery }, discovery);
  const steps = [...parent.steps, ...skippedSteps(discovery)];
  return steps.length > 0 || generated.length === 0 ? [{ ...parent, steps }, ...generated] : generated;
}
