import { randomBytes } from "node:crypto";
import { AssumeRoleCommand, STSClient } from "@aws-sdk/client-sts";
import type { Environment } from "../../core/base/environment.ts";
import type { Storage } from "../../core/hosted/platform.ts";
import type { HostedRun } from "../../core/hosted/run/open.ts";
import {
  encryptionKeyName,
  FORMAT,
  runBlobs,
  runPartition,
  WRITE_BUDGETS_PARTITION,
} from "../../core/hosted/store/keys.ts";
import type { RunRecord } from "../../core/hosted/store/runs.ts";
import { ticketContent } from "../../core/hosted/workers/task-protocol.ts";
import { call, timeLimit } from "../aws/call.ts";
import { TICKET_SECONDS, ticketName, variable } from "../aws/names.ts";

/**
 * Leaves credentials for this one run in a parameter, and gives its name. The task's own role can take a ticket
 * that it can name and do nothing else, and it takes this one before it runs any command.
 */
export async function issueTicket(env: Environment, storage: Storage, run: HostedRun, round: number): Promise<string> {
  const runId = run.record.id;
  // A second delivery overwrites the same parameter instead of leaving another behind.
  const ticket = await run.journal.once(`ticket ${round}`, async () => randomBytes(16).toString("hex"));
  const command = new AssumeRoleCommand({
    RoleArn: variable(env, "BUMPLINE_JOB_ROLE"),
    RoleSessionName: runId,
    DurationSeconds: TICKET_SECONDS,
    Policy: JSON.stringify(sessionPolicy(env, run.record)),
  });
  const { Credentials: granted } = await call("get credentials for the task", () =>
    new STSClient({}).send(command, timeLimit()),
  );
  const content = ticketContent.parse({
    format: FORMAT,
    runId,
    expiresAt: granted?.Expiration?.getTime(),
    credentials: {
      accessKeyId: granted?.AccessKeyId,
      secretAccessKey: granted?.SecretAccessKey,
      sessionToken: granted?.SessionToken,
    },
  });
  await storage.secrets.put(ticketName(ticket), JSON.stringify(content));
  return ticket;
}

/** A session may do only what both its role and this policy allow, so the role supplies the account and region. */
function sessionPolicy(env: Environment, { id, pipelineId, incarnation }: RunRecord) {
  const partition = variable(env, "BUMPLINE_JOB_ROLE").split(":")[1];
  const table = `arn:${partition}:dynamodb:*:*:table/${variable(env, "BUMPLINE_TABLE")}`;
  const key = `${variable(env, "BUMPLINE_PARAMETERS")}/${encryptionKeyName(pipelineId, incarnation)}`;
  return {
    Version: "2012-10-17",
    Statement: [
      {
        Effect: "Allow",
        Action: ["dynamodb:GetItem", "dynamodb:PutItem", "dynamodb:Query"],
        Resource: table,
        Condition: { "ForAllValues:StringEquals": { "dynamodb:LeadingKeys": [runPartition(id)] } },
      },
      // With no Query, it can reach only the budget of a token that it knows.
      {
        Effect: "Allow",
        Action: ["dynamodb:GetItem", "dynamodb:PutItem"],
        Resource: table,
        Condition: { "ForAllValues:StringEquals": { "dynamodb:LeadingKeys": [WRITE_BUDGETS_PARTITION] } },
      },
      {
        Effect: "Allow",
        Action: ["s3:GetObject", "s3:PutObject"],
        Resource: `arn:${partition}:s3:::${variable(env, "BUMPLINE_BUCKET")}/${runBlobs(id)}*`,
      },
      { Effect: "Allow", Action: "ssm:GetParameter", Resource: `arn:${partition}:ssm:*:*:parameter${key}` },
    ],
  };
}
