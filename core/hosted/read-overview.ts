/** Every pipeline's dependencies in one list, worst first. */
import pLimit from "p-limit";
import { isPermanent } from "../base/errors.ts";
import { type Dependency, statusRow, worstFirst } from "./overview/dependencies.ts";
import { decodeSummary, type Summary, summaryOf } from "./overview/summary.ts";
import type { Storage } from "./platform.ts";
import { readQueue } from "./run/queue.ts";
import { readReport } from "./run/report.ts";
import { SUMMARIES_PARTITION } from "./store/keys.ts";
import { listPipelines, type PipelineRecord } from "./store/pipelines.ts";
import { findRun } from "./store/runs.ts";
import { listWatches, type WatchRecord } from "./store/watches.ts";

/** A pipeline without a summary takes three reads, and the reply must come within 30 seconds. */
const MAX_UNSUMMARIZED = 500;
const READS_AT_ONCE = 16;

export interface OverviewRow extends Dependency {
  pipeline: string;
  /** The run that found this. */
  run: { id: string; finishedAt: number } | undefined;
}

export async function readOverview(storage: Storage) {
  const [{ pipelines }, items, watches] = await Promise.all([
    listPipelines(storage),
    storage.table.query(SUMMARIES_PARTITION),
    // The watcher reports a watch that cannot be read.
    listWatches(storage, () => {}),
  ]);
  const stored = new Map(items.map((item) => [item.sk, decodeSummary(item)]));
  const watchOf = new Map(watches.map(({ value }) => [value.id, value]));
  const limit = pLimit(READS_AT_ONCE);
  let unsummarized = 0;

  const rows: OverviewRow[][] = await Promise.all(
    pipelines.map(async (pipeline) => {
      let summary = stored.get(pipeline.id);
      if (summary?.incarnation !== pipeline.incarnation) {
        summary = unsummarized++ < MAX_UNSUMMARIZED ? await limit(fromLastReport, storage, pipeline) : undefined;
      }
      const run = summary && { id: summary.runId, finishedAt: summary.finishedAt };
      return [
        ...(summary?.dependencies ?? [statusRow(pipeline.id, "unknown", null)]).map((row) => ({ ...row, run })),
        ...problemRows(summary, watchOf.get(pipeline.id)).map((row) => ({ ...row, run: undefined })),
      ].map((row) => ({ ...row, pipeline: pipeline.id }));
    }),
  );
  return { pipelines: pipelines.length, isWatching: watches.length > 0, rows: rows.flat().sort(worstFirst) };
}

/** For a pipeline whose last run was stored by 0.1.0, which kept no summaries. */
async function fromLastReport(storage: Storage, { id, incarnation }: PipelineRecord): Promise<Summary | undefined> {
  const { last } = await readQueue(storage, id);
  const run = last === undefined ? undefined : await findRun(storage, last);
  if (run?.incarnation !== incarnation) return undefined;
  const { report } = await readReport(storage, run).catch((error) => {
    if (!isPermanent(error)) throw error;
    return { report: undefined };
  });
  return report && summaryOf(run, report);
}

function problemRows(summary: Summary | undefined, watch: WatchRecord | undefined): Dependency[] {
  return [
    ...(watch?.problems ?? []).map(({ upstream, error }) =>
      statusRow(upstream, "failing", `cannot be watched: ${error}`),
    ),
    ...(summary?.undelivered ? [statusRow("Notifications", "failing", summary.undelivered)] : []),
  ];
}
