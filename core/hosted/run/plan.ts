import { randomUUID } from "node:crypto";
import { BumplineError, messageOf } from "../../base/errors.ts";
import { buildGraph } from "../../engine/graph.ts";
import { loadPipeline } from "../manifests/load.ts";
import { subscriptionsOf } from "../manifests/subscriptions.ts";
import type { Host, Storage } from "../platform.ts";
import { maskerOf } from "../runtime/services.ts";
import { updateDocument } from "../store/documents.ts";
import { openCodec } from "../store/encryption.ts";
import { storedJournal } from "../store/journal.ts";
import { FORMAT, pipelineKey } from "../store/keys.ts";
import { getPipeline, type PipelineRecord, pipelineRecord, readDefinition, readSecrets } from "../store/pipelines.ts";
import { isOver, markStarted, updateRun } from "../store/runs.ts";
import { createHostedRun, type HostedRun, openRun, type Plan, planBlob, planKey } from "./open.ts";

const LOAD_MS = 120_000;

/**
 * The first thing an executor does: loads the pipeline's manifests as they are now, and stores the plan and its graph.
 * Can be repeated. Undefined when the run is over. Its errors are masked; hand them to `failRun`.
 */
export async function planRun(storage: Storage, runId: string, host: Host): Promise<HostedRun | undefined> {
  const record = await markStarted(storage, runId);
  if (isOver(record)) return undefined;
  if (await storage.table.get(planKey(runId))) return openRun(storage, runId, host);

  const codec = await openCodec(storage.secrets, record.pipelineId, record.incarnation);
  const { pipeline, definition } = await readDefinition(storage, await getPipeline(storage, record.pipelineId), codec);
  const secrets = await readSecrets(storage, pipeline.id, pipeline.secrets);
  await refuseLostSecrets(storage, pipeline, secrets);
  const masker = maskerOf(Object.values(secrets));
  const journal = storedJournal(storage, record, codec, masker);
  const options = { host, secrets, masker, journal, now: storage.now, limitMs: LOAD_MS };
  const loaded = await loadPipeline({ ...pipeline, ...definition }, options).catch((error) => {
    const { fault = "invalid", retryAt } = error instanceof BumplineError ? error : {};
    throw new BumplineError(fault, masker.mask(messageOf(error)), { retryAt });
  });
  const { pipelines, rejected, home, variables } = loaded;
  // A manifest that is broken for now would lose its subscriptions, and with them the run that finds it mended.
  if (rejected.length === 0) await updateSubscriptions(storage, pipeline, subscriptionsOf(pipelines, home, masker));
  // The pipeline may have been pushed again while this run was waiting.
  const { mode } = pipeline;
  if (mode !== record.mode) await updateRun(storage, runId, () => ({ mode }));

  const graph = buildGraph(pipelines);
  const watched = pipeline.watch ? pipeline.definition : undefined;
  const plan: Plan = { pipelines, rejected, graph, mode, secrets: variables, home, watched, hidden: masker.secrets() };
  const blob = planBlob(runId, randomUUID());
  await storage.blobs.put(blob, codec.encode(blob, plan));
  const pointer = { ...planKey(runId), format: FORMAT, expires: Math.ceil(record.expiresAt / 1000), blob };
  if (await storage.table.put(pointer, "absent"))
    return createHostedRun(storage, { ...record, mode }, codec, plan, host);
  return openRun(storage, runId, host);
}

/** `env` would give an empty text in place of a lost secret, and the run could publish that. */
async function refuseLostSecrets(storage: Storage, { id, secrets }: PipelineRecord, found: Record<string, string>) {
  const absent = secrets.filter((name) => !Object.hasOwn(found, name));
  if (absent.length === 0) return;
  // A push may have removed them on purpose since the record was read.
  const lost = (await getPipeline(storage, id)).secrets.filter((name) => absent.includes(name));
  if (lost.length === 0) return;
  const advice = "push the pipeline with --secret or --remove-secret for each";
  throw new BumplineError("conflict", `the secret store has lost ${lost.join(", ")}: ${advice}`);
}

/** Manifests in the home repository change without a push. */
async function updateSubscriptions({ table }: Storage, pipeline: PipelineRecord, watches: PipelineRecord["watches"]) {
  if (JSON.stringify(watches) === JSON.stringify(pipeline.watches)) return;
  await updateDocument(table, pipelineKey(pipeline.id), pipelineRecord, (current) =>
    current?.definition === pipeline.definition ? { ...current, watches } : undefined,
  );
}
