/** Sends the calls that pile up while one is under way as a single request. A batch takes no conditions. */
import { BatchGetItemCommand, BatchWriteItemCommand, type WriteRequest } from "@aws-sdk/client-dynamodb";
import { BumplineError, invalid, messageOf } from "../../base/errors.ts";
import { connect, type TableOptions } from "./dynamodb.ts";
import { fromRecord, toRecord } from "./expressions.ts";
import type { Item, Key } from "./table.ts";

/** DynamoDB's limits. */
const [READS_PER_BATCH, WRITES_PER_BATCH] = [100, 25];

/** The caller must not have two reads, or two writes, of one key under way. */
export interface Batches {
  get(key: Key): Promise<Item | undefined>;
  /** Deletes when there is no item. */
  write(key: Key, item: Item | undefined): Promise<void>;
}

export const idOf = ({ pk, sk }: Key) => JSON.stringify([pk, sk]);

export async function createBatches(options: TableOptions): Promise<Batches> {
  const { client } = await connect(options);
  const { name } = options;
  const keyOf = ({ pk, sk }: Key) => toRecord({ pk, sk });

  async function read(keys: Key[]): Promise<(Item | undefined)[]> {
    const found = new Map<string, Item>();
    for (let Keys = keys.map(keyOf); Keys.length > 0; ) {
      const reply = await client.send(
        new BatchGetItemCommand({ RequestItems: { [name]: { Keys, ConsistentRead: true } } }),
      );
      for (const item of reply.Responses?.[name]?.map(fromRecord) ?? []) found.set(idOf(item), item);
      Keys = reply.UnprocessedKeys?.[name]?.Keys ?? [];
    }
    return keys.map((key) => found.get(idOf(key)));
  }

  async function write(requests: WriteRequest[]): Promise<never[]> {
    for (let left = requests; left.length > 0; ) {
      const reply = await client.send(new BatchWriteItemCommand({ RequestItems: { [name]: left } }));
      left = reply.UnprocessedItems?.[name] ?? [];
    }
    return [];
  }

  const writeInBatch = batching(WRITES_PER_BATCH, write);
  return {
    get: batching(READS_PER_BATCH, read),
    write: (key, item) =>
      writeInBatch(item ? { PutRequest: { Item: toRecord(item) } } : { DeleteRequest: { Key: keyOf(key) } }),
  };
}

function batching<Input, Output>(size: number, send: (inputs: Input[]) => Promise<Output[]>) {
  type Call = { input: Input; resolve(output: Output): void; reject(error: unknown): void };
  const waiting: Call[] = [];
  let isSending = false;

  async function settle(calls: Call[]): Promise<void> {
    try {
      const outputs = await send(calls.map(({ input }) => input));
      for (const [at, { resolve }] of calls.entries()) resolve(outputs[at] as Output);
    } catch (error) {
      const isRefused = error instanceof Error && error.name === "ValidationException";
      // One item that is too large must not fail the others.
      if (isRefused && calls.length > 1) for (const call of calls) await settle([call]);
      else for (const { reject } of calls) reject(isRefused ? refused(error) : failed(error));
    }
  }

  async function drain(): Promise<void> {
    isSending = true;
    while (waiting.length > 0) {
      const batches = Array.from({ length: Math.ceil(waiting.length / size) }, () => waiting.splice(0, size));
      await Promise.all(batches.map(settle));
    }
    isSending = false;
  }

  return (input: Input) =>
    new Promise<Output>((resolve, reject) => {
      waiting.push({ input, resolve, reject });
      if (!isSending) drain();
    });
}

const refused = (error: unknown) => invalid(`the store refused the request: ${messageOf(error)}`, error);
const failed = (cause: unknown) => new BumplineError("unavailable", `the store failed: ${messageOf(cause)}`, { cause });
