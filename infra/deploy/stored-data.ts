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

/** Only what has the stack's name, is made as the stack makes it, and belongs to no other stack. */
export async function findStoredData(account: Account, name: string): Promise<StoredData> {
  const bucket = bucketName(name, account.id, account.region);
  const isFree = async (resource: string) => ((await ownerOf(account, resource)) ?? name) === name;
  const hasTable = (await isOurTable(account, name)) && (await isFree(name));
  const hasBucket = (await isOurBucket(account, bucket, name, hasTable)) && (await isFree(bucket));
  return { ...(hasTable && { table: name }), ...(hasBucket && { bucket }) };
}

async function isOurTable({ dynamoDb }: Account, TableName: string): Promise<boolean> {
  const reply = dynamoDb.send(new DescribeTableCommand({ TableName }));
  const keys = (await reply.catch(expected("ResourceNotFoundException")))?.Table?.KeySchema;
  if (keys?.map(({ AttributeName }) => AttributeName).join() !== "pk,sk") return false;
  const { TimeToLiveDescription } = await dynamoDb.send(new DescribeTimeToLiveCommand({ TableName }));
  return TimeToLiveDescription?.AttributeName === "expires";
}

/** Names that differ in letter case give one bucket's name, so that alone proves nothing. */
async function isOurBucket({ id, s3 }: Account, Bucket: string, name: string, hasTable: boolean): Promise<boolean> {
  const bucket = { Bucket, ExpectedBucketOwner: id };
  const lifecycle = await s3
    .send(new GetBucketLifecycleConfigurationCommand(bucket))
    .catch(expected("NoSuchBucket"))
    .catch(expected("NoSuchLifecycleConfiguration"));
  if (!lifecycle?.Rules?.some(({ Filter, Prefix }) => (Filter?.Prefix ?? Prefix) === "runs/")) return false;
  const tags = await s3.send(new GetBucketTaggingCommand(bucket)).catch(expected("NoSuchTagSet"));
  const madeBy = tags?.TagSet?.find(({ Key }) => Key === "aws:cloudformation:stack-name")?.Value;
  return madeBy === undefined ? hasTable : madeBy === name;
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

/** The table goes last: if this is interrupted, it shows the next try whose the bucket is. */
export async function deleteStoredData(account: Account, { table, bucket }: StoredData, parameters: string[]) {
  if (bucket) await deleteBucket(account, bucket);
  for (let at = 0; at < parameters.length; at += 10) {
    await account.ssm.send(new DeleteParametersCommand({ Names: parameters.slice(at, at + 10) }));
  }
  if (table) await account.dynamoDb.send(new DeleteTableCommand({ TableName: table }));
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
