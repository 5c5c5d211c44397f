/** The record of a run, and each pipeline's history. */
import * as z from "zod";
import { BumplineError } from "../../base/errors.ts";
import type { Storage } from "../platform.ts";
import { readDocument, swapDocument, updateDocument } from "./documents.ts";
import { FORMAT, historyPartition, runKey } from "./keys.ts";

export const RUN_ID = /^[0-9a-f]{32}$/;

export const TRIGGERS = ["manual", "schedule", "webhook", "watch"] as const;

const runRecord = z.object({
  id: z.string(),
  pipelineId: z.string(),
  /** Tells the pipeline from an earlier one of the same id. */
  incarnation: z.string(),
  trigger: z.enum(TRIGGERS),
  /** Sources take cached lists that were confirmed by or after this. Default: `createdAt`. */
  freshAfter: z.number().optional(),
  mode: z.enum(["diff", "apply"]),
  /** A `joined` request found a run waiting already, and `joined` names it. */
  status: z.enum(["queued", "running", "finished", "joined"]),
  joined: z.string().optional(),
  result: z.enum(["success", "changed", "failed", "skipped"]).optional(),
  /** Why the run as a whole broke off. Masked. */
  error: z.string().optional(),
  /** The key of the report's blob. */
  report: z.string().optional(),
  createdAt: z.number(),
  startedAt: z.number().optional(),
  finishedAt: z.number().optional(),
  expiresAt: z.number(),
});

export type RunRecord = z.infer<typeof runRecord>;

export const isOver = ({ status }: RunRecord) => status === "finished" || status === "joined";

/** The table deletes expired items late, so they are left out here. */
export async function findRun({ table, now }: Storage, runId: string): Promise<RunRecord | undefined> {
  const run = RUN_ID.test(runId) ? (await readDocument(table, runKey(runId), runRecord))?.value : undefined;
  return run && run.expiresAt > now() ? run : undefined;
}

export async function getRun(storage: Storage, runId: string): Promise<RunRecord> {
  return existing(await findRun(storage, runId), runId);
}

/** Gives the stored record: the new one, or an earlier one of the same id. */
export async function addRun({ table, now }: Storage, run: RunRecord): Promise<RunRecord> {
  if (await swapDocument(table, runKey(run.id), undefined, run)) return run;
  const add = (current?: RunRecord) => (current && current.expiresAt > now() ? undefined : run);
  return existing(await updateDocument(table, runKey(run.id), runRecord, add), run.id);
}

/** Gives the record as it is then stored. A change that gives undefined writes nothing. */
export async function updateRun(
  { table }: Storage,
  runId: string,
  change: (run: RunRecord) => Partial<RunRecord> | undefined,
): Promise<RunRecord> {
  const updated = await updateDocument(table, runKey(runId), runRecord, (run) => {
    const fields = run && change(run);
    return fields && { ...run, ...fields };
  });
  return existing(updated, runId);
}

export function markStarted(storage: Storage, runId: string): Promise<RunRecord> {
  return updateRun(storage, runId, ({ status }) =>
    status === "queued" ? { status: "running", startedAt: storage.now() } : undefined,
  );
}

function existing(run: RunRecord | undefined, runId: string): RunRecord {
  if (!run) throw new BumplineError("not-found", `there is no run "${runId}", or it has expired`);
  return run;
}

const historyKey = ({ createdAt, id }: RunRecord) => `${String(createdAt).padStart(15, "0")}-${id}`;

export async function addToHistory({ table }: Storage, run: RunRecord): Promise<void> {
  const pk = historyPartition(run.pipelineId, run.incarnation);
  await table.put({ pk, sk: historyKey(run), format: FORMAT, expires: Math.ceil(run.expiresAt / 1000) });
}

export interface Page {
  limit: number;
  /** The `next` of the page before. */
  after?: string;
}

/** Newest first. */
export async function listRuns(
  storage: Storage,
  pipeline: { id: string; incarnation: string },
  { limit, after }: Page,
): Promise<{ runs: RunRecord[]; next?: string }> {
  const partition = historyPartition(pipeline.id, pipeline.incarnation);
  const items = await storage.table.query(partition, { after, limit: limit + 1, descending: true });
  const live = items.filter(({ expires = 0 }) => expires * 1000 > storage.now());
  const page = live.slice(0, limit);
  const runs = await Promise.all(page.map(({ sk }) => findRun(storage, sk.slice(sk.indexOf("-") + 1))));
  return {
    runs: runs.flatMap((run) => (run && run.status !== "joined" ? [run] : [])),
    next: live.length > limit ? page.at(-1)?.sk : undefined,
  };
}
