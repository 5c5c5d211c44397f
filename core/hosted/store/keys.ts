/**
 * Where everything is stored. Released names must stay readable, so add and never rename.
 * A process that works on a run's steps touches only `runPartition`, `runBlobs`, the pipeline's `encryptionKeyName`
 * and, to publish, its token's item in `WRITE_BUDGETS_PARTITION`.
 */
import type { Key } from "../../clients/store/table.ts";

/** The version of every item and blob that is written. */
export const FORMAT = 1;

/** How long a run keeps its record, report, diffs and logs. */
export const RUN_RETENTION_DAYS = 30;

export const PIPELINES_PARTITION = "pipelines";
export const pipelineKey = (id: string): Key => ({ pk: PIPELINES_PARTITION, sk: id });
export const pipelinePartition = (id: string) => `pipeline#${id}`;
export const queueKey = (id: string): Key => ({ pk: pipelinePartition(id), sk: "queue" });
export const historyPartition = (id: string, incarnation: string) => `history#${id}#${incarnation}`;

export const SUMMARIES_PARTITION = "summaries";
export const summaryKey = (id: string): Key => ({ pk: SUMMARIES_PARTITION, sk: id });
export const WATCHES_PARTITION = "watches";
export const watchKey = (id: string): Key => ({ pk: WATCHES_PARTITION, sk: id });
export const WATCHER_PARTITION = "watcher";
export const watcherKey = (sk: "key" | "round"): Key => ({ pk: WATCHER_PARTITION, sk });

export const runPartition = (runId: string) => `run#${runId}`;
export const runKey = (runId: string): Key => ({ pk: runPartition(runId), sk: "run" });

/** One item for each GitHub account, under a hash of its token. */
export const WRITE_BUDGETS_PARTITION = "write-budgets";

export const runBlobs = (runId: string) => `runs/${runId}/`;
export const definitionBlob = (id: string, name: string) => `pipelines/${id}/${name}`;

export const secretName = (id: string, name: string) => `pipelines/${id}/${name}`;
/** No variable's name has a dot, so this cannot clash with a secret. */
export const encryptionKeyName = (id: string, incarnation: string) => secretName(id, `key.${incarnation}`);
export const watcherKeyName = (name: string) => `watcher/key.${name}`;
/** The name of a pipeline's secret that holds its notification webhook. */
export const NOTIFY_URL = "BUMPLINE_NOTIFY_URL";
