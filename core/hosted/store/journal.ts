import { createHash, randomUUID } from "node:crypto";
import pLimit from "p-limit";
import { sharedWork } from "../../base/shared-work.ts";
import type { Masker } from "../../base/text/masker.ts";
import type { Item } from "../../clients/store/table.ts";
import type { Journal, NodeId, Status, StepResult } from "../../engine/types.ts";
import type { FileMode } from "../../workspace/types.ts";
import type { Storage } from "../platform.ts";
import { checkFormat, damaged } from "./documents.ts";
import type { Codec } from "./encryption.ts";
import { FORMAT, runBlobs, runPartition } from "./keys.ts";
import type { RunRecord } from "./runs.ts";

/** Larger values go to a blob: the table bills by the kilobyte, and a report reads every result. */
const MAX_INLINE_BYTES = 16 * 1024;
/** When this many results are wanted at once, one query fetches them all. */
const BULK_READS = 12;
/** The AWS SDK has 50 sockets. */
const CALLS_AT_ONCE = 32;

export interface StoredJournal extends Journal {
  /** What `once` has stored under a key, if anything. */
  recall<T>(key: string): Promise<T | undefined>;
}

/** A value travels with the secrets that its process had learnt, so whoever reads it can mask them. */
interface Entry<T> {
  value: T;
  secrets: string[];
}

type StoredResult = Omit<StepResult, "changes"> & {
  changes?: [path: string, file: { base64: string; mode: FileMode } | null][];
};

/** Values are encrypted. Each step also has a tiny item with its status alone, written after its result. */
export function storedJournal(storage: Storage, run: RunRecord, codec: Codec, masker: Masker): StoredJournal {
  const { table, blobs } = withCallLimit(storage);
  const pk = runPartition(run.id);
  const common = { pk, format: FORMAT, expires: Math.ceil(run.expiresAt / 1000) };
  const plannedSecrets = new Set(masker.secrets());
  const results = new Map<NodeId, Promise<StepResult | undefined>>();
  const shared = sharedWork();
  const onceKey = (key: string) => `once#${createHash("sha256").update(key).digest("hex")}`;
  let batch: { size: number; items: Promise<Map<string, Item> | undefined> } | undefined;

  async function decode<T>(item: Item | undefined): Promise<Entry<T> | undefined> {
    if (!item) return undefined;
    const name = `${pk}/${item.sk}`;
    checkFormat(item.format, name);
    const bytes = typeof item.blob === "string" ? await blobs.get(item.blob) : item.sealed;
    if (!(bytes instanceof Uint8Array)) throw damaged(name);
    const entry = codec.decode<Entry<T>>(name, bytes);
    for (const secret of entry.secrets) masker.add(secret);
    return entry;
  }

  /** Gives the value that was stored first. A blob has a name of its own, so a second writer cannot replace the first one's. */
  async function storeFirst<T>(sk: string, value: T): Promise<T> {
    const secrets = masker.secrets().filter((secret) => !plannedSecrets.has(secret));
    const sealed = codec.encode(`${pk}/${sk}`, { value, secrets });
    const blob = sealed.length > MAX_INLINE_BYTES ? runBlobs(run.id) + randomUUID() : undefined;
    if (blob) await blobs.put(blob, sealed);
    if (await table.put({ ...common, sk, ...(blob ? { blob } : { sealed }) }, "absent")) return value;
    const first = await decode<T>(await table.get({ pk, sk }));
    if (!first) throw damaged(`${pk}/${sk}`);
    return first.value;
  }

  async function fetchBatch(): Promise<Map<string, Item> | undefined> {
    await null;
    const size = batch?.size ?? 0;
    batch = undefined;
    if (size < BULK_READS) return undefined;
    return new Map((await table.query(pk, { prefix: "result#" })).map((item) => [item.sk, item]));
  }

  async function fetchResult(node: NodeId): Promise<StepResult | undefined> {
    const sk = `result#${node}`;
    batch ??= { size: 0, items: fetchBatch() };
    batch.size++;
    const items = await batch.items;
    const entry = await decode<StoredResult>(items ? items.get(sk) : await table.get({ pk, sk }));
    return entry && fromStored(entry.value);
  }

  return {
    async statuses() {
      const items = await table.query(pk, { prefix: "status#" });
      for (const { format, sk } of items) checkFormat(format, `${pk}/${sk}`);
      return new Map(items.map(({ sk, status }) => [Number(sk.slice("status#".length)), status as Status]));
    },
    async read(node) {
      const reading = results.get(node) ?? fetchResult(node);
      results.set(node, reading);
      let result: StepResult | undefined;
      try {
        result = await reading;
        return result;
      } finally {
        // A result never changes, but one that is missing may yet come.
        if (!result && results.get(node) === reading) results.delete(node);
      }
    },
    async record(node, result) {
      const first = fromStored(await storeFirst(`result#${node}`, toStored(result)));
      await table.put({ ...common, sk: `status#${node}`, status: first.status });
      results.set(node, Promise.resolve(first));
    },
    once: <T>(key: string, compute: () => Promise<T>) =>
      shared(key, async () => {
        const entry = await decode<T>(await table.get({ pk, sk: onceKey(key) }));
        return entry ? entry.value : storeFirst(onceKey(key), await compute());
      }),
    recall: async <T>(key: string) => (await decode<T>(await table.get({ pk, sk: onceKey(key) })))?.value,
  };
}

function toStored({ changes, ...rest }: StepResult): StoredResult {
  if (!changes) return rest;
  return {
    ...rest,
    changes: [...changes].map(([path, file]) => [
      path,
      file && { base64: Buffer.from(file.bytes).toString("base64"), mode: file.mode },
    ]),
  };
}

function fromStored({ changes, ...rest }: StoredResult): StepResult {
  if (!changes) return rest;
  return {
    ...rest,
    changes: new Map(
      changes.map(([path, file]) => [path, file && { bytes: Buffer.from(file.base64, "base64"), mode: file.mode }]),
    ),
  };
}

/** Hundreds of steps can end together. Their calls wait here, where the wait does not count against a call's time limit. */
function withCallLimit({ table, blobs }: Storage) {
  const limit = pLimit(CALLS_AT_ONCE);
  return {
    table: {
      get: (key) => limit(() => table.get(key)),
      put: (item, condition?) => limit(() => table.put(item, condition)),
      query: (pk, query?) => limit(() => table.query(pk, query)),
    } satisfies Partial<Storage["table"]>,
    blobs: {
      get: (key) => limit(() => blobs.get(key)),
      put: (key, bytes) => limit(() => blobs.put(key, bytes)),
    } satisfies Partial<Storage["blobs"]>,
  };
}
