import type { AttributeValue } from "@aws-sdk/client-dynamodb";
import { BumplineError, invalid, messageOf } from "../../base/errors.ts";
import { conditionOf, fromRecord, toRecord } from "./expressions.ts";
import type { Item, Table } from "./table.ts";

const DEFAULT_TIMEOUT_MS = 10_000;

export interface TableOptions {
  name: string;
  /** Absent options follow the AWS SDK's own defaults. */
  endpoint?: string;
  region?: string;
  credentials?: { accessKeyId: string; secretAccessKey: string };
  /** For one call, the SDK's retries included. */
  timeoutMs?: number;
}

/** The SDK takes longer to load than most answers take, so it loads on first use. */
export async function connect({ endpoint, region, credentials }: TableOptions) {
  const { sdk } = await import("./sdk.ts");
  return { sdk, client: new sdk.DynamoDBClient({ endpoint, region, credentials }) };
}

type Connection = Awaited<ReturnType<typeof connect>>;

export function createTable(options: TableOptions): Table {
  const TableName = options.name;
  let connection: Promise<Connection> | undefined;

  async function call<T>(work: (connection: Connection, limit: { abortSignal: AbortSignal }) => Promise<T>) {
    connection ??= connect(options);
    try {
      return await work(await connection, {
        abortSignal: AbortSignal.timeout(options.timeoutMs ?? DEFAULT_TIMEOUT_MS),
      });
    } catch (error) {
      throw translate(error, TableName);
    }
  }

  return {
    get: (key) =>
      call(async ({ sdk, client }, limit) => {
        const input = { TableName, Key: toRecord({ pk: key.pk, sk: key.sk }), ConsistentRead: true };
        const { Item } = await client.send(new sdk.GetItemCommand(input), limit);
        return Item && fromRecord(Item);
      }),

    put: (item, condition) =>
      call(({ sdk, client }, limit) => {
        const input = { TableName, Item: toRecord(item), ...conditionOf(condition) };
        return conditionHeld(client.send(new sdk.PutItemCommand(input), limit));
      }),

    delete: (key, condition) =>
      call(({ sdk, client }, limit) => {
        const input = { TableName, Key: toRecord({ pk: key.pk, sk: key.sk }), ...conditionOf(condition) };
        return conditionHeld(client.send(new sdk.DeleteItemCommand(input), limit));
      }),

    async query(pk, { prefix, after, limit = Infinity, descending = false } = {}) {
      const items: Item[] = [];
      let start: Record<string, AttributeValue> | undefined = after ? toRecord({ pk, sk: after }) : undefined;
      while (items.length < limit) {
        const input = {
          TableName,
          KeyConditionExpression: prefix ? "pk = :pk AND begins_with(sk, :prefix)" : "pk = :pk",
          ExpressionAttributeValues: toRecord({ ":pk": pk, ":prefix": prefix || undefined }),
          ExclusiveStartKey: start,
          Limit: Number.isFinite(limit) ? limit - items.length : undefined,
          ScanIndexForward: !descending,
          ConsistentRead: true,
        };
        const page = await call(({ sdk, client }, timeLimit) => client.send(new sdk.QueryCommand(input), timeLimit));
        for (const record of page.Items ?? []) items.push(fromRecord(record));
        start = page.LastEvaluatedKey;
        if (!start) break;
      }
      return items;
    },
  };
}

async function conditionHeld(write: Promise<unknown>): Promise<boolean> {
  try {
    await write;
    return true;
  } catch (error) {
    if (error instanceof Error && error.name === "ConditionalCheckFailedException") return false;
    throw error;
  }
}

function translate(error: unknown, table: string): BumplineError {
  const name = error instanceof Error ? error.name : "";
  if (name === "ValidationException") return invalid(`the store refused the request: ${messageOf(error)}`, error);
  const reason = name === "AbortError" ? "it did not answer in time" : messageOf(error) || name;
  return new BumplineError("unavailable", `the table ${table} cannot be reached: ${reason}`, { cause: error });
}
