/**
 * A pipeline has one run under way and at most one waiting. One item holds both ids and is the lock.
 * There are no transactions, so `advanceQueue` completes what a process left half done when it died.
 */
import { createHash, randomBytes } from "node:crypto";
import * as z from "zod";
import { hasFault } from "../../base/errors.ts";
import type { Platform, Storage } from "../platform.ts";
import { readDocument, updateDocument } from "../store/documents.ts";
import { queueKey, RUN_RETENTION_DAYS } from "../store/keys.ts";
import { getPipeline, listPipelines, repositoryDigest } from "../store/pipelines.ts";
import {
  addRun,
  addToHistory,
  findRun,
  getRun,
  isOver,
  markStarted,
  type RunRecord,
  updateRun,
} from "../store/runs.ts";

/** Schedules of many pipelines fire together, and may share the lists that the first of them fetched. */
const SCHEDULED_FRESHNESS_MS = 60_000;

export const DIED = "the run died: whatever carried it out was stopped before the end";

const queueRecord = z.object({
  running: z.string().optional(),
  queued: z.string().optional(),
  /** The run that finished last. */
  last: z.string().optional(),
});

export type Queue = z.infer<typeof queueRecord>;

export interface Trigger {
  type: RunRecord["trigger"];
  /** The scheduled time, a webhook's delivery id or an idempotency key. Requests that share one get the same run. */
  key?: string;
  /** When the event that calls for the run was seen. Default: now, or a minute ago for a schedule. */
  freshAfter?: number;
}

/**
 * Starts a run, or queues it behind the one under way. When a run is waiting already, gives that one:
 * it has read nothing yet, so it serves this request too. Throws `not-found` when there is no such pipeline.
 */
export async function requestRun(platform: Platform, pipelineId: string, trigger: Trigger): Promise<RunRecord> {
  const { incarnation, mode } = await getPipeline(platform, pipelineId);
  const seed = trigger.key === undefined ? randomBytes(16) : JSON.stringify([incarnation, trigger.type, trigger.key]);
  const id = createHash("sha256").update(seed).digest("hex").slice(0, 32);
  const createdAt = platform.now();
  const expiresAt = createdAt + RUN_RETENTION_DAYS * 86_400_000;
  // Otherwise this request could join a run that is only waiting for a dead one.
  await advanceQueue(platform, pipelineId);
  const { type, freshAfter = createdAt - (type === "schedule" ? SCHEDULED_FRESHNESS_MS : 0) } = trigger;
  const times = { freshAfter, createdAt, expiresAt };
  await addRun(platform, { id, pipelineId, incarnation, mode, trigger: type, status: "queued", ...times });
  await enqueue(platform, pipelineId, id);
  await advanceQueue(platform, pipelineId);
  const run = await getRun(platform, id);
  return run.joined === undefined ? run : getRun(platform, run.joined);
}

async function enqueue(storage: Storage, pipelineId: string, id: string): Promise<void> {
  const queue = await updateDocument(storage.table, queueKey(pipelineId), queueRecord, async (queue = {}) => {
    if (queue.running === id || queue.queued === id) return undefined;
    // Read after the queue: a run is marked finished before it leaves the queue, so it cannot enter twice.
    const run = await getRun(storage, id);
    if (run.status !== "queued") return undefined;
    if (queue.running === undefined) return { ...queue, running: id };
    const waiting = queue.queued === undefined ? undefined : await findRun(storage, queue.queued);
    if (waiting?.incarnation !== run.incarnation || waiting.status !== "queued") return { ...queue, queued: id };
    await updateRun(storage, waiting.id, ({ freshAfter = 0 }) =>
      freshAfter < (run.freshAfter ?? 0) ? { freshAfter: run.freshAfter } : undefined,
    );
    await updateRun(storage, id, ({ status }) =>
      status === "queued" ? { status: "joined", joined: waiting.id } : undefined,
    );
    return undefined;
  });
  if (queue?.queued === id) await addToHistory(storage, await getRun(storage, id));
}

export async function readQueue({ table }: Storage, pipelineId: string): Promise<Queue> {
  return (await readDocument(table, queueKey(pipelineId), queueRecord))?.value ?? {};
}

/** Marks a run that died as failed, frees the lock of a run that is over, and starts the next. Safe at any time. */
export async function advanceQueue(platform: Platform, pipelineId: string): Promise<Queue> {
  for (;;) {
    const queue = await readQueue(platform, pipelineId);
    if (queue.running === undefined) return queue;
    const run = await findRun(platform, queue.running);
    if (run?.status === "queued") {
      await addToHistory(platform, run);
      await platform.executor.start(run.id);
      await markStarted(platform, run.id);
      return queue;
    }
    if (run && !isOver(run)) {
      const isNew = platform.now() - (run.startedAt ?? 0) < (platform.executor.lagMs ?? 0);
      if (isNew || (await platform.executor.isAlive(run.id))) return queue;
      const { recordFailure } = await import("./report.ts");
      await recordFailure(platform, run.id, DIED);
    }
    await updateDocument(platform.table, queueKey(pipelineId), queueRecord, (current) => {
      if (!current || current.running !== queue.running) return undefined;
      return { running: current.queued, last: run && run.status !== "joined" ? run.id : current.last };
    });
  }
}

/** Starts the pipelines that read a repository. One that fails stops no other. A second delivery gets the same runs. */
export async function startSubscribers(platform: Platform, repository: string, delivery: string): Promise<RunRecord[]> {
  const digest = repositoryDigest(repository);
  const { pipelines } = await listPipelines(platform);
  const subscribers = pipelines.filter(({ watches }) => watches.some((watch) => watch.digest === digest));
  const trigger = { type: "webhook", key: delivery } as const;
  const outcomes = await Promise.allSettled(subscribers.map(({ id }) => requestRun(platform, id, trigger)));
  return outcomes.flatMap((outcome) => {
    if (outcome.status === "fulfilled") return [outcome.value];
    if (hasFault(outcome.reason, "not-found")) return [];
    throw outcome.reason;
  });
}
