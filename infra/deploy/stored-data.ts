/** What outlives a stack: its table, its bucket and its parameters. */
import { DeleteTableCommand, DescribeTableCommand, DescribeTimeToLiveCommand } from "@aws-sdk/client-dynamodb";
import {
  DeleteBucketCommand,
  DeleteObjectsCommand,
  GetBucketLifecycleConfigurationCommand,
  GetBucketTaggingCommand,
  ListObjectVersionsCommand,
} from "@aws-sdk/client-s3";
import { DeleteParametersCommand, paginateGetParametersByPath } from "@aws-sdk/client-ssm";
import { expected } from "../../functions/aws/call.ts";
import { bucketName, parameterPath } from "../names.ts";
import type { Account } from "./account.ts";
import { ownerOf } from "./stacks.ts";

export interface StoredData {
  table?: string;
  bucket?: string;
}

/**
 * Only what has the stack's name, belongs to no other stack, and shows a sign of being Bumpline's: the service's
 * parameters exist, or else the table and the bucket both expire their contents as the stack sets them to.
 * A table alone proves nothing, since many programs call their keys `pk` and `sk`, and their expiry `expires`.
 */
export async function findStoredData(account: Account, name: string): Promise<StoredData> {
  const bucket = bucketName(name, account.id, account.region);
  const hasParameters = (await listParameters(account, name)).length > 0;
  const isFree = async (resource: string) => ((await ownerOf(account, resource)) ?? name) === name;
  const { exists, madeBy } = await describeBucket(account, bucket);
  // Stacks whose names differ in letter case would have one bucket's name.
  const mayBeOurBucket = exists && (madeBy ?? name) === name && (hasParameters || (await expiresRuns(account, bucket)));
  const hasTable =
    (await hasOurKeys(account, name)) &&
    (hasParameters || (mayBeOurBucket && (await expiresItems(account, name)))) &&
    (await isFree(name));
  const hasBucket = mayBeOurBucket && (madeBy === name || hasTable) && (await isFree(bucket));
  return { ...(hasTable && { table: name }), ...(hasBucket && { bucket }) };
}

async function hasOurKeys({ dynamoDb }: Account, TableName: string): Promise<boolean> {
  const reply = await dynamoDb
    .send(new DescribeTableCommand({ TableName }))
    .catch(expected("ResourceNotFoundException"));
  return reply?.Table?.KeySchema?.map(({ AttributeName }) => AttributeName).join() === "pk,sk";
}

async function expiresItems({ dynamoDb }: Account, TableName: string): Promise<boolean> {
  const { TimeToLiveDescription } = await dynamoDb.send(new DescribeTimeToLiveCommand({ TableName }));
  return TimeToLiveDescription?.AttributeName === "expires";
}

async function describeBucket({ id, s3 }: Account, Bucket: string): Promise<{ exists: boolean; madeBy?: string }> {
  const command = new GetBucketTaggingCommand({ Bucket, ExpectedBucketOwner: id });
  const describe = async () => {
    const tags = (await s3.send(command).catch(expected("NoSuchTagSet")))?.TagSet;
    return { exists: true, madeBy: tags?.find(({ Key }) => Key === "aws:cloudformation:stack-name")?.Value };
  };
  return (await describe().catch(expected("NoSuchBucket"))) ?? { exists: false };
}

async function expiresRuns({ s3 }: Account, Bucket: string): Promise<boolean> {
  const reply = s3.send(new GetBucketLifecycleConfigurationCommand({ Bucket }));
  const rules = (await reply.catch(expected("NoSuchLifecycleConfiguration")))?.Rules ?? [];
  return rules.some(({ Filter, Prefix }) => (Filter?.Prefix ?? Prefix) === "runs/");
}

export async function listParameters({ ssm }: Account, name: string): Promise<string[]> {
  const names: string[] = [];
  for await (const page of paginateGetParametersByPath(
    { client: ssm },
    { Path: parameterPath(name), Recursive: true },
  )) {
    names.push(...(page.Parameters?.flatMap(({ Name }) => Name ?? []) ?? []));
  }
  return names;
}

/** In this order, so that after an interruption the next try can still tell whose the rest is. */
export async function deleteStoredData(account: Account, { table, bucket }: StoredData, parameters: string[]) {
  if (bucket) await deleteBucket(account, bucket);
  if (table) await account.dynamoDb.send(new DeleteTableCommand({ TableName: table }));
  for (let at = 0; at < parameters.length; at += 10) {
    await account.ssm.send(new DeleteParametersCommand({ Names: parameters.slice(at, at + 10) }));
  }
}

async function deleteBucket({ s3 }: Account, Bucket: string): Promise<void> {
  for (;;) {
    const { Versions = [], DeleteMarkers = [] } = await s3.send(new ListObjectVersionsCommand({ Bucket }));
    const Objects = [...Versions, ...DeleteMarkers].map(({ Key, VersionId }) => ({ Key, VersionId }));
    if (Objects.length === 0) break;
    const { Errors: [error] = [] } = await s3.send(new DeleteObjectsCommand({ Bucket, Delete: { Objects } }));
    if (error) throw new Error(`${error.Key} cannot be deleted from ${Bucket}: ${error.Message}`);
  }
  await s3.send(new DeleteBucketCommand({ Bucket }));
}
