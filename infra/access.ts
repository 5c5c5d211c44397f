/** Sets of permissions that several roles share. The names follow `core/hosted/store/keys.ts`. */
import { ArnFormat, Stack } from "aws-cdk-lib";
import type { PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { Construct } from "constructs";
import {
  encryptionKeyName,
  NOTIFY_URL,
  pipelinePartition,
  runPartition,
  SUMMARIES_PARTITION,
  secretName,
  WATCHER_PARTITION,
  WATCHES_PARTITION,
  WRITE_BUDGETS_PARTITION,
  watcherKeyName,
} from "../core/hosted/store/keys.ts";
import { OPERATOR_SECRETS } from "../functions/aws/names.ts";
import { allow, type Data } from "./data.ts";

/** By name, since the machine's own functions start executions, and a reference would make a cycle. */
export function stateMachineArn(scope: Construct, resource: "stateMachine" | "execution" = "stateMachine"): string {
  const stack = Stack.of(scope);
  const arnFormat = ArnFormat.COLON_RESOURCE_NAME;
  return stack.formatArn({ service: "states", resource, resourceName: stack.stackName, arnFormat });
}

/** Opening a run, and storing what belongs to it. */
export function runAccess(data: Data): PolicyStatement[] {
  return [
    data.items(["GetItem", "PutItem"], [runPartition("*")]),
    data.objects(["GetObject", "PutObject"], ["runs/*"]),
    data.parameters(["GetParameter"], [encryptionKeyName("*", "*")]),
  ];
}

/** The same, and reading how far its steps have come. */
export function journalAccess(data: Data): PolicyStatement[] {
  return [...runAccess(data), data.items(["Query"], [runPartition("*")])];
}

/** Counting writes to GitHub. */
export function writeBudgetAccess(data: Data): PolicyStatement {
  return data.items(["GetItem", "PutItem"], [WRITE_BUDGETS_PARTITION]);
}

/** Ending a run, freeing its pipeline's lock, and starting the run that waits. */
export function queueAccess(data: Data): PolicyStatement[] {
  return [
    ...journalAccess(data),
    data.missingObjects(),
    data.items(["GetItem", "PutItem"], [pipelinePartition("*")]),
    data.items(["PutItem"], ["history#*"]),
    data.objects(["DeleteObject"], ["runs/*"]),
    allow(["states:StartExecution"], [stateMachineArn(data)]),
    allow(["states:DescribeExecution"], [`${stateMachineArn(data, "execution")}:*`]),
  ];
}

export const cacheAccess = (data: Data) => data.items(["GetItem", "PutItem", "DeleteItem"], ["lists#*"]);

/** Storing what a finished run found, and notifying of it. */
export function summaryAccess(data: Data): PolicyStatement[] {
  return [
    data.items(["GetItem", "PutItem"], [SUMMARIES_PARTITION]),
    data.parameters(["GetParameter"], [secretName("*", NOTIFY_URL), OPERATOR_SECRETS.notifyUrl]),
  ];
}

/** Reading and changing the watches that exist. */
export function watchAccess(data: Data): PolicyStatement[] {
  return [
    data.items(["GetItem", "PutItem"], [WATCHES_PARTITION]),
    data.items(["GetItem"], [WATCHER_PARTITION]),
    data.parameters(["GetParameter"], [watcherKeyName("*")]),
  ];
}
