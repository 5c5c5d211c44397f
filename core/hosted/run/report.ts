/** A run's report: built from the journal while it runs, and stored, masked, when it ends. */
import { randomUUID } from "node:crypto";
import { isTransient } from "../../base/errors.ts";
import { Masker } from "../../base/text/masker.ts";
import { buildReport } from "../../engine/report.ts";
import type { PipelineReport, Report, Result } from "../../model/report.ts";
import type { Storage } from "../platform.ts";
import { createHost } from "../runtime/host.ts";
import { damaged } from "../store/documents.ts";
import { openCodec, plainCodec } from "../store/encryption.ts";
import { runBlobs } from "../store/keys.ts";
import { getRun, isOver, type RunRecord, updateRun } from "../store/runs.ts";
import { createHostedRun, type HostedRun, planKey, readPlan } from "./open.ts";
import { readPublications } from "./publish.ts";

const MAX_ERROR_CHARACTERS = 4000;

/** Reporting reaches nothing outside, so it needs nothing of the operator's. */
async function openToReport(storage: Storage, record: RunRecord): Promise<HostedRun | undefined> {
  const codec = await openCodec(storage.secrets, record.pipelineId, record.incarnation);
  const plan = await readPlan(storage, record.id, codec);
  return plan && createHostedRun(storage, record, codec, plan, createHost({ env: {} }));
}

export async function reportOf(run: HostedRun): Promise<Report> {
  return buildReport(run, { rejected: run.plan.rejected, publications: await readPublications(run) });
}

/** The run's report so far. Gives the record too, since the run can end between two reads. */
export async function readReport(storage: Storage, record: RunRecord): Promise<{ record: RunRecord; report: Report }> {
  if (record.report !== undefined) {
    const bytes = await storage.blobs.get(record.report);
    if (!bytes) throw damaged(`the report of the run ${record.id}`);
    return { record, report: plainCodec.decode(record.report, bytes) };
  }
  const run = record.status === "running" ? await openToReport(storage, record).catch(unlessTransient) : undefined;
  if (run) return { record, report: await reportOf(run) };
  const current = await getRun(storage, record.id);
  return current.report === undefined ? { record, report: { pipelines: [] } } : readReport(storage, current);
}

function unlessTransient(error: unknown): undefined {
  if (isTransient(error)) throw error;
  return undefined;
}

export async function recordSuccess(storage: Storage, runId: string, report: Report): Promise<RunRecord> {
  const results = report.pipelines.map(({ result }) => result);
  const result = (["failed", "changed", "success"] as const).find((result) => results.includes(result)) ?? "skipped";
  return storeOutcome(storage, runId, report, { result });
}

/** Keeps what the steps had done, if that can still be read: the failure is recorded either way. */
export async function recordFailure(storage: Storage, runId: string, reason: string): Promise<RunRecord> {
  const record = await getRun(storage, runId);
  if (isOver(record)) return record;
  const run = await openToReport(storage, record).catch(unlessTransient);
  const partial = await (run && reportOf(run).catch(() => undefined));
  const error = (run?.services.masker ?? new Masker()).mask(reason).slice(0, MAX_ERROR_CHARACTERS);

  const isCutShort = ({ result, steps, publications }: PipelineReport) =>
    steps.some(({ pending }) => pending) || (record.mode === "apply" && result === "changed" && !publications.length);
  const pipelines = (partial?.pipelines ?? []).map(
    (pipeline): PipelineReport => (isCutShort(pipeline) ? { ...pipeline, result: "failed", error } : pipeline),
  );
  // Whoever reads only the report must see the failure too.
  if (!pipelines.some(({ result }) => result === "failed")) {
    const { pipelineId: id } = record;
    pipelines.push({ id, name: id, file: "", result: "failed", error, steps: [], publications: [] });
  }
  return storeOutcome(storage, runId, { pipelines }, { result: "failed", error });
}

/** A run that is over already keeps its outcome. */
async function storeOutcome(
  storage: Storage,
  runId: string,
  report: Report,
  outcome: { result: Result; error?: string },
) {
  const blob = `${runBlobs(runId)}report-${randomUUID()}`;
  await storage.blobs.put(blob, plainCodec.encode(blob, report));
  const record = await updateRun(storage, runId, (run) =>
    isOver(run) ? undefined : { ...outcome, status: "finished", report: blob, finishedAt: storage.now() },
  );
  // A plan that stays behind is encrypted, and expires with the run.
  await dropPlan(storage, runId).catch(() => {});
  return record;
}

async function dropPlan({ table, blobs }: Storage, runId: string): Promise<void> {
  const blob = (await table.get(planKey(runId)))?.blob;
  if (typeof blob === "string") await blobs.delete(blob);
}
