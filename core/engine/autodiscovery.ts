/** Replaces each manifest's `autodiscovery` by the pipelines that its crawlers generate. */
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
  const expanded: Expanded = { pipelines: [], rejected: [] };
  const positions: number[][] = [];
  for (const { autodiscovery, ...written } of pipelines) {
    const pipeline = { ...written, after: written.after.flatMap((at) => positions[at] ?? []) };
    let own = [pipeline];
    try {
      if (autodiscovery) own = await discoverPipelines(pipeline, autodiscovery, context);
    } catch (error) {
      if (throwTransient && isTransient(error)) throw error;
      const name = showPlaceholders(pipeline.name, pipeline);
      expanded.rejected.push({ name, place: pipeline.place, error: `autodiscovery: ${messageOf(error)}` });
      own = [];
    }
    positions.push(own.map((one) => expanded.pipelines.push(one) - 1));
  }
  return expanded;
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
  const discovery = await crawl(tree, autodiscovery.crawlers, crawlHost(context.services));
  const generated = await generatePipelines({ ...parent, autodiscovery }, discovery);
  const steps = [...parent.steps, ...skippedSteps(discovery)];
  return steps.length > 0 || generated.length === 0 ? [{ ...parent, steps }, ...generated] : generated;
}
