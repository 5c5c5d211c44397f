/** What the watcher keeps: one item for each watching pipeline, and one for its last round. */
import { randomBytes } from "node:crypto";
import * as z from "zod";
import { BumplineError } from "../../base/errors.ts";
import type { Step } from "../../model/pipeline.ts";
import type { Storage } from "../platform.ts";
import { decodeDocument, readDocument, type Stored, swapDocument } from "./documents.ts";
import { type Codec, encryptedCodec, newEncryptionKey } from "./encryption.ts";
import { WATCHES_PARTITION, watcherKey, watcherKeyName, watchKey } from "./keys.ts";

/** Leaves room for `problems` within the table's 400 KB. */
const MAX_SEALED_CHARACTERS = 300_000;

/** A source with its placeholders filled, so that it can be asked again without its pipeline. */
export interface WatchedSource extends Pick<Step, "kind" | "spec" | "transformers"> {
  /** For people. Masked. */
  name: string;
  /** Set when this only lists the tags for a source that needs a clone. Any change of them is then a new answer. */
  byTagList?: { minimumAgeMs?: number };
  /** A digest of the answer that a run has been given. Absent while there is none. */
  answer?: string;
  /** A digest of each list that gave the answer. */
  lists?: Record<string, string>;
  /** With `byTagList`: when tags that were new come of age. */
  dueAt?: number[];
}

/** The encrypted part of a watch. */
export interface WatchedSources {
  secrets: Record<string, string>;
  /** Further values to mask. */
  hidden: string[];
  sources: WatchedSource[];
}

const watchProblem = z.object({
  /** The list or the source that cannot be read. This and `error` are masked. */
  upstream: z.string(),
  error: z.string(),
  /** Present when the upstream is asked less often. */
  backoff: z
    .object({ id: z.string(), failures: z.number(), retryAt: z.number(), isMissing: z.boolean().optional() })
    .optional(),
});

export const watchRecord = z.object({
  id: z.string(),
  incarnation: z.string(),
  /** The pipeline's `definition` that the sources come from. */
  definition: z.string(),
  /** `WatchedSources`, encrypted, in base64. */
  sealed: z.string(),
  sources: z.number(),
  /** How many more sources did not fit. */
  omitted: z.number(),
  /** Set while a change still needs a run. It is written before the run is requested, and removed by a run that began after `since`. */
  pendingRun: z.object({ since: z.number(), attempts: z.number() }).optional(),
  problems: z.array(watchProblem),
});

export const roundRecord = z.object({
  startedAt: z.number(),
  /** While a round is under way on a platform where another could begin: when it will be over at the latest. */
  leasedUntil: z.number().optional(),
  /** How often each upstream is asked: the configured interval, or longer when a round takes longer. */
  intervalSeconds: z.number(),
  pipelines: z.number(),
  upstreams: z.number(),
});

export type WatchRecord = z.infer<typeof watchRecord>;
export type WatchProblem = z.infer<typeof watchProblem>;

export async function findWatch({ table }: Storage, id: string): Promise<WatchRecord | undefined> {
  return (await readDocument(table, watchKey(id), watchRecord))?.value;
}

/** An item that cannot be read goes to `onError`, so that it stops no other. */
export async function listWatches({ table }: Storage, onError: (error: unknown) => void) {
  return (await table.query(WATCHES_PARTITION)).flatMap((item): Stored<WatchRecord>[] => {
    try {
      return [decodeDocument(item, watchRecord)];
    } catch (error) {
      onError(error);
      return [];
    }
  });
}

export const readRound = ({ table }: Storage) => readDocument(table, watcherKey("round"), roundRecord);

export function sealSources(codec: Codec, id: string, watched: WatchedSources) {
  for (let count = watched.sources.length; ; count = Math.floor(count * 0.8)) {
    const bytes = codec.encode(`${WATCHES_PARTITION}/${id}`, { ...watched, sources: watched.sources.slice(0, count) });
    const sealed = Buffer.from(bytes).toString("base64");
    if (sealed.length <= MAX_SEALED_CHARACTERS || count === 0) {
      return { sealed, sources: count, omitted: watched.sources.length - count };
    }
  }
}

export function unsealSources(codec: Codec, { id, sealed }: WatchRecord): WatchedSources {
  return codec.decode(`${WATCHES_PARTITION}/${id}`, Buffer.from(sealed, "base64"));
}

const keyRecord = z.object({ name: z.string() });

/** All watches share one key, since a round cannot ask the secret store once for each of thousands of pipelines. */
export async function openWatchCodec({ table, secrets }: Storage): Promise<Codec> {
  const stored = await readDocument(table, watcherKey("key"), keyRecord);
  const key = stored && (await secrets.get(watcherKeyName(stored.value.name)));
  if (key) return encryptedCodec(key);
  throw new BumplineError("conflict", "the secret store has lost the watcher's key: push the watching pipelines again");
}

/** The secret store has no conditional write, so each new key gets a name of its own and the table says which counts. */
export async function ensureWatchCodec(storage: Storage): Promise<Codec> {
  const { table, secrets } = storage;
  const stored = await readDocument(table, watcherKey("key"), keyRecord);
  const key = stored && (await secrets.get(watcherKeyName(stored.value.name)));
  if (key) return encryptedCodec(key);
  const name = randomBytes(8).toString("hex");
  await secrets.put(watcherKeyName(name), newEncryptionKey());
  await swapDocument(table, watcherKey("key"), stored, { name });
  return openWatchCodec(storage);
}
