import { BumplineError, invalid, messageOf } from "../../base/errors.ts";
import { memoryJournal } from "../../engine/journal.ts";
import type { Pipeline, Problem } from "../../model/pipeline.ts";
import { ManifestError } from "../input.ts";
import type { Host } from "../platform.ts";
import { maskerOf } from "../runtime/services.ts";
import { loadPipeline } from "./load.ts";
import { hasTasks, stepsNeedingTask } from "./needs-task.ts";
import { unreachableRemotes } from "./remotes.ts";
import { subscriptionsOf } from "./subscriptions.ts";

const MAX_PROBLEMS = 200;
/** API Gateway waits 30 seconds for a reply. */
const LOAD_MS = 20_000;

/** Loads a pipeline as a run would, with no step run, and refuses what `validate` would refuse. Problems are masked. */
export async function validatePipeline(
  pipeline: Parameters<typeof loadPipeline>[0],
  secrets: Record<string, string>,
  host: Host,
  now: () => number,
) {
  const masker = maskerOf(Object.values(secrets));
  const options = { host, secrets, masker, journal: memoryJournal(), now, limitMs: LOAD_MS, discover: false };
  const { pipelines, problems, home } = await loadPipeline(pipeline, options).catch((error) => {
    if (!(error instanceof BumplineError)) throw error;
    const message = masker.mask(messageOf(error));
    // As a status, these would be about the pipeline or the API key rather than about what was sent.
    if (error.fault === "not-found" || error.fault === "denied") throw invalid(message);
    throw new BumplineError(error.fault, message, { retryAt: error.retryAt });
  });
  const errors = [
    ...problems.filter(({ severity }) => severity === "error"),
    ...pipelines.flatMap(unreachableRemotes),
    ...(hasTasks(host.env) ? [] : pipelines.flatMap(stepsNeedingTask)),
  ];
  const warnings = [
    ...pipelines.flatMap(unpublishedTargets),
    ...pipelines.flatMap((pipeline) => unpublishedDiscovery(pipeline, home !== undefined)),
    ...(home ? [] : missingHomeRepository(pipelines)),
    ...problems.filter(({ severity }) => severity === "warning"),
  ];
  const shown = [...errors, ...warnings]
    .slice(0, MAX_PROBLEMS)
    .map((problem) => ({ ...problem, message: masker.mask(problem.message) }));
  if (errors.length > 0) throw new ManifestError(shown);
  return { warnings: shown, watches: subscriptionsOf(pipelines, home, masker), pipelines, home, masker };
}

function unpublishedTargets({ steps }: Pipeline): Problem[] {
  return steps
    .filter(({ type, scmId }) => type === "target" && scmId === undefined)
    .map(({ id, place }) => ({
      ...place,
      severity: "warning",
      message: `the target "${id}" has no scmid, so its changes are reported as diffs and not published`,
    }));
}

function unpublishedDiscovery({ autodiscovery, place }: Pipeline, hasHome: boolean): Problem[] {
  if (!autodiscovery || autodiscovery.scmId !== undefined) return [];
  const outcome = hasHome
    ? "its changes are reported as diffs and not published"
    : "with no home repository it finds nothing";
  return [{ ...place, severity: "warning", message: `autodiscovery has no scmid, so ${outcome}` }];
}

/** Whoever pushes from a folder may expect its files to come along. Saying so once is enough. */
function missingHomeRepository(pipelines: Pipeline[]): Problem[] {
  const step = pipelines
    .flatMap(({ steps }) => steps)
    .find(({ reach, scmId }) => reach === "files" && scmId === undefined);
  if (!step) return [];
  const message = `the ${step.type} "${step.id}" uses files, but with no home repository each run starts in an empty folder`;
  return [{ ...step.place, severity: "warning", message }];
}
