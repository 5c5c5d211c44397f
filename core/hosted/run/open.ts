import { BumplineError } from "../../base/errors.ts";
import { createRun } from "../../engine/run.ts";
import type { Graph, Run, RunOptions } from "../../engine/types.ts";
import type { LoadedManifests } from "../../model/pipeline.ts";
import type { Host, Storage } from "../platform.ts";
import { hostedServices, maskerOf, type Tenant } from "../runtime/services.ts";
import { type Codec, openCodec } from "../store/encryption.ts";
import { type StoredJournal, storedJournal } from "../store/journal.ts";
import { runBlobs, runPartition } from "../store/keys.ts";
import { getRun, isOver, type RunRecord } from "../store/runs.ts";
import { writeBudgetsIn } from "../store/write-budgets.ts";

/** All that a run's processes need to know. It holds secrets, so it is encrypted, and deleted when the run ends. */
export interface Plan extends Tenant, Pick<LoadedManifests, "pipelines" | "rejected"> {
  graph: Graph;
  mode: RunOptions["mode"];
  /** The values to mask: the secrets, and what loading found to be credentials. */
  hidden: string[];
  /** Set when the pipeline watches: its `definition` that was loaded. */
  watched?: string;
}

export interface HostedRun extends Run {
  record: RunRecord;
  journal: StoredJournal;
  plan: Plan;
}

/** Points to the plan's blob. It is written once, so a repeated invocation cannot replace the plan of running steps. */
export const planKey = (runId: string) => ({ pk: runPartition(runId), sk: "plan" });
export const planBlob = (runId: string, name: string) => `${runBlobs(runId)}plan-${name}`;

/**
 * A handle on a planned run, for any process. Reads only the run's own partition and blobs, and the pipeline's key.
 * Undefined when the run is over: a late or second delivery then has nothing to do.
 */
export async function openRun(storage: Storage, runId: string, host: Host): Promise<HostedRun | undefined> {
  const record = await getRun(storage, runId);
  if (isOver(record)) return undefined;
  const codec = await openCodec(storage.secrets, record.pipelineId, record.incarnation);
  const plan = await readPlan(storage, runId, codec);
  if (plan) return createHostedRun(storage, record, codec, plan, host);
  if (isOver(await getRun(storage, runId))) return undefined;
  throw new BumplineError("conflict", `the run ${runId} has no plan`);
}

export async function readPlan({ table, blobs }: Storage, runId: string, codec: Codec): Promise<Plan | undefined> {
  const blob = (await table.get(planKey(runId)))?.blob;
  if (typeof blob !== "string") return undefined;
  const bytes = await blobs.get(blob);
  return bytes && codec.decode<Plan>(blob, bytes);
}

export function createHostedRun(storage: Storage, record: RunRecord, codec: Codec, plan: Plan, host: Host): HostedRun {
  const masker = maskerOf(plan.hidden);
  const journal = storedJournal(storage, record, codec, masker);
  const { lists } = storage;
  const freshAfter = record.freshAfter ?? record.createdAt;
  const services = hostedServices(host, plan, masker, storage.now, {
    writeBudgets: writeBudgetsIn(storage.table),
    readList: lists && ((catalog, request) => lists.readFresh(catalog, { ...request, freshAfter })),
  });
  const options = { mode: plan.mode, commit: true, push: true };
  const run = createRun({ pipelines: plan.pipelines, graph: plan.graph, options, services, journal });
  return { ...run, record, journal, plan };
}
