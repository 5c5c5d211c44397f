import { setTimeout as sleep } from "node:timers/promises";
import {
  CreateChangeSetCommand,
  DeleteStackCommand,
  DescribeStackEventsCommand,
  DescribeStackResourcesCommand,
  DescribeStacksCommand,
  ExecuteChangeSetCommand,
  GetTemplateSummaryCommand,
  type Stack,
  waitUntilChangeSetCreateComplete,
} from "@aws-sdk/client-cloudformation";
import { DESCRIPTION } from "../names.ts";
import type { Account } from "./account.ts";

const POLL_MS = 2000;

/** CloudFormation has no error of its own for a missing stack. */
function unlessMissing(error: unknown): undefined {
  if (!(error instanceof Error && error.name === "ValidationError" && /does not exist/.test(error.message)))
    throw error;
}

export async function findStack({ cloudFormation }: Account, StackName: string): Promise<Stack | undefined> {
  const [stack] =
    (await cloudFormation.send(new DescribeStacksCommand({ StackName })).catch(unlessMissing))?.Stacks ?? [];
  return stack?.StackStatus === "DELETE_COMPLETE" ? undefined : stack;
}

/** Throws when the name belongs to something else, which deploying would overwrite and removing would delete. */
export async function findOwnStack(account: Account, name: string): Promise<Stack | undefined> {
  const stack = await findStack(account, name);
  // A stack whose first change set was never executed has no template yet.
  if (!stack || stack.StackStatus === "REVIEW_IN_PROGRESS") return stack;
  const summary = () => account.cloudFormation.send(new GetTemplateSummaryCommand({ StackName: name }));
  if ((stack.Description || (await summary()).Description) === DESCRIPTION) return stack;
  throw new Error(`The stack ${name} in ${account.region} is not a Bumpline service, so it is left alone.`);
}

/** Such a stack holds nothing, and can only be deleted. */
export const neverDeployed = ({ StackStatus }: Stack) =>
  StackStatus === "ROLLBACK_COMPLETE" || StackStatus === "REVIEW_IN_PROGRESS";

/** The name of the stack that has a table or bucket of this name. */
export async function ownerOf({ cloudFormation }: Account, PhysicalResourceId: string): Promise<string | undefined> {
  const reply = cloudFormation.send(new DescribeStackResourcesCommand({ PhysicalResourceId }));
  const resources = (await reply.catch(unlessMissing))?.StackResources ?? [];
  const isLive = (status = "") => !status.startsWith("DELETE_");
  return resources.find((one) => one.PhysicalResourceId === PhysicalResourceId && isLive(one.ResourceStatus))
    ?.StackName;
}

async function waitForStack(account: Account, name: string, wanted: string | undefined): Promise<void> {
  for (;;) {
    const stack = await findStack(account, name);
    if (stack?.StackStatus === wanted) return;
    if (!stack?.StackStatus?.endsWith("IN_PROGRESS")) {
      throw new Error(`The stack ${name} ended as ${stack?.StackStatus}: ${stack?.StackStatusReason}`);
    }
    await sleep(POLL_MS);
  }
}

export async function deleteStack(account: Account, StackName: string): Promise<void> {
  await account.cloudFormation.send(new DeleteStackCommand({ StackName }));
  await waitForStack(account, StackName, undefined);
}

export interface Template {
  Resources: Record<string, { Type: string }>;
}

/**
 * Makes a stack of only the table and the bucket that exist already, which a deployment then completes.
 * CloudFormation's automatic import cannot do this: it needs literal names, and the bucket's depends on the account.
 */
export async function importData(
  account: Account,
  name: string,
  template: Template,
  data: { table?: string; bucket?: string },
) {
  const identifiers: Record<string, Record<string, string>> = {
    ...(data.table && { "AWS::DynamoDB::Table": { TableName: data.table } }),
    ...(data.bucket && { "AWS::S3::Bucket": { BucketName: data.bucket } }),
  };
  const resources = Object.entries(template.Resources).filter(([, { Type }]) => identifiers[Type]);
  const client = account.cloudFormation;
  const changeSet = { StackName: name, ChangeSetName: "import-stored-data" };
  await client.send(
    new CreateChangeSetCommand({
      ...changeSet,
      ChangeSetType: "IMPORT",
      TemplateBody: JSON.stringify({ Description: DESCRIPTION, Resources: Object.fromEntries(resources) }),
      ResourcesToImport: resources.map(([id, { Type }]) => ({
        LogicalResourceId: id,
        ResourceType: Type,
        ResourceIdentifier: identifiers[Type],
      })),
    }),
  );
  await waitUntilChangeSetCreateComplete({ client, minDelay: 2, maxDelay: 5, maxWaitTime: 600 }, changeSet);
  await client.send(new ExecuteChangeSetCommand(changeSet));
  await waitForStack(account, name, "IMPORT_COMPLETE");
}

const REMEDIES: [RegExp, string][] = [
  [/MemorySize/, "This account limits a function's memory. Set bumpline:memory=512."],
  [
    /must be verified.*CloudFront/is,
    "AWS Support must enable CloudFront in this account. Until then, set bumpline:cdn=false.",
  ],
  [/service.linked role/i, "ECS was not ready in this account. Deploy again."],
  [
    /already exists/i,
    "Something that the stack would make exists already. Delete it, or change the setting that names it.",
  ],
  [/maximum number of (VPCs|internet gateways)/i, "This region has no room for another VPC. Set bumpline:vpcId."],
];

/** What to do about the failures that new accounts are known for, among the stack's events since a time. */
export async function remediesFor({ cloudFormation }: Account, StackName: string, since: Date): Promise<string[]> {
  const reasons: string[] = [];
  let NextToken: string | undefined;
  do {
    const page = await cloudFormation.send(new DescribeStackEventsCommand({ StackName, NextToken }));
    const events = page.StackEvents?.filter(({ Timestamp = since }) => Timestamp >= since) ?? [];
    reasons.push(...events.flatMap(({ ResourceStatusReason }) => ResourceStatusReason ?? []));
    NextToken = events.length === page.StackEvents?.length ? page.NextToken : undefined;
  } while (NextToken);
  return REMEDIES.flatMap(([pattern, remedy]) => (reasons.some((reason) => pattern.test(reason)) ? [remedy] : []));
}
