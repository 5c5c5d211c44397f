/** For a local table, what CloudFormation and DynamoDB's TTL do on AWS. */
import { setTimeout as sleep } from "node:timers/promises";
import type { AttributeValue } from "@aws-sdk/client-dynamodb";
import { BumplineError } from "../../base/errors.ts";
import { connect, type TableOptions } from "./dynamodb.ts";
import { fromRecord } from "./expressions.ts";
import type { Table } from "./table.ts";

export async function createTableIfMissing(options: TableOptions): Promise<void> {
  const { sdk, client } = await connect(options);
  const TableName = options.name;
  const create = new sdk.CreateTableCommand({
    TableName,
    BillingMode: "PAY_PER_REQUEST",
    AttributeDefinitions: ["pk", "sk"].map((AttributeName) => ({ AttributeName, AttributeType: "S" })),
    KeySchema: [
      { AttributeName: "pk", KeyType: "HASH" },
      { AttributeName: "sk", KeyType: "RANGE" },
    ],
  });
  try {
    await client.send(create).catch((error) => {
      if (error?.name !== "ResourceInUseException") throw error;
    });
    for (let tries = 0; tries < 500; tries++) {
      const { Table } = await client.send(new sdk.DescribeTableCommand({ TableName }));
      if (Table?.TableStatus === "ACTIVE") return;
      await sleep(10);
    }
    throw new BumplineError("unavailable", `the table ${TableName} did not become ready`);
  } finally {
    client.destroy();
  }
}

export async function deleteExpired(options: TableOptions, table: Table, now: number): Promise<void> {
  const { sdk, client } = await connect(options);
  const seconds = Math.floor(now / 1000);
  let start: Record<string, AttributeValue> | undefined;
  try {
    do {
      const page = await client.send(
        new sdk.ScanCommand({
          TableName: options.name,
          ProjectionExpression: "pk, sk",
          FilterExpression: "expires < :now",
          ExpressionAttributeValues: { ":now": { N: String(seconds) } },
          ExclusiveStartKey: start,
        }),
      );
      for (const key of page.Items ?? []) await table.delete(fromRecord(key), { attribute: "expires", below: seconds });
      start = page.LastEvaluatedKey;
    } while (start);
  } finally {
    client.destroy();
  }
}
