/** Saving and removing pipelines. Either can be repeated after dying half-way, and then ends as if it had not. */
import { randomBytes, randomUUID } from "node:crypto";
import { BumplineError, invalid, messageOf } from "../base/errors.ts";
import type { Problem } from "../model/pipeline.ts";
import { definitionOf, MAX_SECRETS, type PipelineInput } from "./input.ts";
import { validatePipeline } from "./manifests/validate.ts";
import type { Host, Platform, Schedule, Storage } from "./platform.ts";
import { hostedServices } from "./runtime/services.ts";
import { parseSchedule } from "./schedule/index.ts";
import { readDocument, swapDocument } from "./store/documents.ts";
import { encryptedCodec, newEncryptionKey } from "./store/encryption.ts";
import {
  definitionBlob,
  encryptionKeyName,
  FORMAT,
  pipelineKey,
  pipelinePartition,
  secretName,
  summaryKey,
  watchKey,
} from "./store/keys.ts";
import { findPipeline, getPipeline, type PipelineRecord, pipelineRecord, readSecrets } from "./store/pipelines.ts";
import { subscribe } from "./watch/subscribe.ts";

const MAX_TRIES = 10;
/** Secrets cannot be listed, so each is recorded in the table before it is written, and removal misses none. */
const SECRET_INDEX = "secret#";

export interface Saved {
  pipeline: PipelineRecord;
  created: boolean;
  warnings: Problem[];
}

/** Creates or replaces a pipeline. Nothing is written unless all of it is valid. */
export async function savePipeline(platform: Platform, id: string, input: PipelineInput, host: Host): Promise<Saved> {
  const schedule = input.schedule ? parseSchedule(input.schedule, input.timezone || "UTC", platform.now()) : undefined;
  const given = new Map(Object.entries(input.secrets ?? {}));
  const kept = (await findPipeline(platform, id))?.secrets.filter((name) => !given.has(name)) ?? [];
  const added = [...given].flatMap(([name, value]) => (value === null ? [] : [[name, value] as const]));
  if (kept.length + added.length > MAX_SECRETS) throw invalid(`a pipeline can have at most ${MAX_SECRETS} secrets`);
  const secrets = { ...(await readSecrets(platform, id, kept)), ...Object.fromEntries(added) };
  const definition = definitionOf(input);
  const home = { repository: input.repository ?? undefined, branch: input.branch ?? undefined };
  const { warnings, watches, ...loaded } = await validatePipeline(
    { ...definition, ...home },
    secrets,
    host,
    platform.now,
  );

  for (const [name, value] of added) await putSecret(platform, id, secretName(id, name), value);
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const stored = await readDocument(platform.table, pipelineKey(id), pipelineRecord);
    const { incarnation, key, old } = await encryptionKeyOf(platform, id, stored?.value);
    const blob = definitionBlob(id, randomUUID());
    await platform.blobs.put(blob, encryptedCodec(key).encode(blob, definition));
    const names = new Set([...Object.keys(secrets), ...(old?.secrets.filter((name) => !given.has(name)) ?? [])]);
    const pipeline: PipelineRecord = {
      id,
      incarnation,
      mode: input.mode,
      ...home,
      // Pushing again must not put off a rate's next run.
      schedule: isSameSchedule(schedule, old?.schedule) ? old?.schedule : schedule,
      watch: input.watch || undefined,
      secrets: [...names].sort(),
      definition: blob,
      watches,
      createdAt: old?.createdAt ?? platform.now(),
      updatedAt: platform.now(),
    };
    if (await swapDocument(platform.table, pipelineKey(id), stored, pipeline)) {
      for (const [name, value] of given) if (value === null) await deleteSecret(platform, id, secretName(id, name));
      if (stored) await platform.blobs.delete(stored.value.definition);
      if (pipeline.watch) {
        const runs = loaded.pipelines.map((pipeline) => ({ pipeline, results: [] }));
        const { env } = hostedServices(host, { secrets }, loaded.masker, platform.now);
        await subscribe(platform, pipeline, { ...loaded, runs, secrets, env }, host);
      }
      await dropUnwantedWatch(platform, id);
      await syncSchedule(platform, id, pipeline.schedule).catch((error) => {
        const message = `the pipeline "${id}" was saved, but not its schedule, so push it again: ${messageOf(error)}`;
        throw error instanceof BumplineError
          ? new BumplineError(error.fault, message, { cause: error })
          : new Error(message, { cause: error });
      });
      return { pipeline, created: !old, warnings };
    }
    // The SDK repeats a write whose reply was lost, and the repeat then fails against the write itself.
    if ((await findPipeline(platform, id))?.incarnation !== incarnation && !old) {
      await deleteSecret(platform, id, encryptionKeyName(id, incarnation));
    }
    if ((await findPipeline(platform, id))?.definition !== blob) await platform.blobs.delete(blob);
  }
  throw new BumplineError("conflict", `the pipeline "${id}" is being changed by someone else; try again`);
}

/** A record without its key is what a removal left behind, so the pipeline starts anew. */
async function encryptionKeyOf(storage: Storage, id: string, old: PipelineRecord | undefined) {
  const known = old && (await storage.secrets.get(encryptionKeyName(id, old.incarnation)));
  if (old && known) return { incarnation: old.incarnation, key: known, old };
  const [incarnation, key] = [randomBytes(8).toString("hex"), newEncryptionKey()];
  await putSecret(storage, id, encryptionKeyName(id, incarnation), key);
  return { incarnation, key, old: undefined };
}

/** A watch holds secrets, and a push can write one just as its pipeline is removed or replaced. So each checks last. */
async function dropUnwantedWatch(storage: Storage, id: string): Promise<void> {
  if ((await findPipeline(storage, id))?.watch) return;
  if (await storage.table.get(watchKey(id))) await storage.table.delete(watchKey(id));
}

/** Two pushes can reach the scheduler in either order, so each checks afterwards that it set what is stored. */
async function syncSchedule(platform: Platform, id: string, schedule: Schedule | undefined): Promise<void> {
  await (schedule ? platform.schedules.set(id, schedule) : platform.schedules.remove(id));
  const stored = (await findPipeline(platform, id))?.schedule;
  if (!isSameSchedule(stored, schedule)) await syncSchedule(platform, id, stored);
}

function isSameSchedule(a: Schedule | undefined, b: Schedule | undefined): boolean {
  return a?.expression === b?.expression && a?.timezone === b?.timezone;
}

/** Finished runs stay readable by their ids until they expire. One that is under way fails before it publishes. */
export async function removePipeline(platform: Platform, id: string): Promise<void> {
  const { definition } = await getPipeline(platform, id);
  await platform.schedules.remove(id);
  await platform.table.delete(watchKey(id));
  for (const { sk } of await platform.table.query(pipelinePartition(id), { prefix: SECRET_INDEX })) {
    await deleteSecret(platform, id, sk.slice(SECRET_INDEX.length));
  }
  await platform.blobs.delete(definition);
  await platform.table.delete(summaryKey(id));
  await platform.table.delete(pipelineKey(id));
  await dropUnwantedWatch(platform, id);
}

async function putSecret({ table, secrets }: Storage, id: string, name: string, value: string): Promise<void> {
  await table.put({ pk: pipelinePartition(id), sk: SECRET_INDEX + name, format: FORMAT });
  // SSM allows few writes a second, and CI pushes the same secrets again and again.
  if ((await secrets.get(name)) !== value) await secrets.put(name, value);
}

async function deleteSecret({ table, secrets }: Storage, id: string, name: string): Promise<void> {
  await secrets.delete(name);
  await table.delete({ pk: pipelinePartition(id), sk: SECRET_INDEX + name });
}
