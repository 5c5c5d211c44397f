import { Duration, Stack } from "aws-cdk-lib";
import { type PolicyStatement, Role } from "aws-cdk-lib/aws-iam";
import { Code, type Function as Lambda } from "aws-cdk-lib/aws-lambda";
import { Construct } from "constructs";
import {
  definitionBlob,
  PIPELINES_PARTITION,
  secretName,
  WATCHER_PARTITION,
  WATCHES_PARTITION,
} from "../core/hosted/store/keys.ts";
import { ticketName } from "../functions/aws/names.ts";
import {
  cacheAccess,
  journalAccess,
  queueAccess,
  runAccess,
  stateMachineArn,
  summaryAccess,
  watchAccess,
  writeBudgetAccess,
} from "./access.ts";
import { allow, type Data } from "./data.ts";
import { createFunction } from "./function.ts";
import { suppress } from "./nag.ts";
import type { Network } from "./network.ts";
import { manifestVariables, SDK_RETRIES, type Settings } from "./settings.ts";

/** One whole processor. */
const MEMORY_MB = 1769;
/** It mostly waits for upstreams. */
const WATCHER_MEMORY_MB = 1024;

export type Workers = Record<
  "plan" | "next" | "source" | "condition" | "target" | "publish" | "failure" | "schedule" | "watcher",
  Lambda
>;

/** The functions of the `pipeline` bundle. */
export function createWorkers(
  parent: Construct,
  data: Data,
  bundle: string,
  settings: Settings,
  network?: Network,
): Workers {
  const scope = new Construct(parent, "Workers");
  const code = Code.fromAsset(bundle);
  const worker = (
    id: string,
    description: string,
    minutes: number,
    access: PolicyStatement[],
    variables = manifestVariables(settings),
    memory = MEMORY_MB,
  ) =>
    createFunction(scope, id, {
      description,
      code,
      handler: id.toLowerCase(),
      timeout: Duration.minutes(minutes),
      memorySize: settings.memory ?? memory,
      environment: { ...data.variables, ...SDK_RETRIES, ...variables },
      access,
      network,
    });
  const journal = () => [...journalAccess(data), data.missingObjects()];
  const queue = { BUMPLINE_STATE_MACHINE: stateMachineArn(scope) };
  const ending = { ...manifestVariables(settings), ...queue, BUMPLINE_STACK: Stack.of(scope).stackName };

  const next = worker("Next", "Says what a run does next", 5, journal());
  next.addEnvironment("BUMPLINE_TASKS", String(settings.tasks));
  if (settings.tasks) allowTickets(scope, next, data);

  return {
    plan: worker("Plan", "Loads a run's manifests", 10, [
      ...runAccess(data),
      data.missingObjects(),
      data.items(["GetItem", "PutItem"], [PIPELINES_PARTITION]),
      data.objects(["GetObject"], [definitionBlob("*", "*")]),
      data.parameters(["GetParameter"], [secretName("*", "*")]),
    ]),
    next,
    source: worker("Source", "Runs sources", 15, [...journal(), cacheAccess(data)]),
    condition: worker("Condition", "Runs conditions", 15, journal()),
    target: worker("Target", "Runs targets", 15, journal()),
    publish: worker(
      "Publish",
      "Commits, opens pull requests and ends the run",
      15,
      [...queueAccess(data), ...summaryAccess(data), ...watchAccess(data), writeBudgetAccess(data)],
      ending,
    ),
    failure: worker(
      "Failure",
      "Records a run that broke off",
      5,
      [...queueAccess(data), ...summaryAccess(data)],
      ending,
    ),
    schedule: worker(
      "Schedule",
      "Starts the run of a schedule that fired",
      2,
      [...queueAccess(data), data.items(["GetItem"], [PIPELINES_PARTITION])],
      queue,
    ),
    watcher: worker(
      "Watcher",
      "Asks the upstreams of watching pipelines, and starts their runs",
      15,
      [
        ...queueAccess(data),
        ...watchAccess(data),
        cacheAccess(data),
        data.items(["GetItem"], [PIPELINES_PARTITION]),
        data.items(["Query"], [WATCHES_PARTITION]),
        data.items(["PutItem"], [WATCHER_PARTITION]),
      ],
      { ...manifestVariables(settings), ...queue },
      WATCHER_MEMORY_MB,
    ),
  };
}

/** Lets the function hand each task the credentials for its one run. */
function allowTickets(scope: Construct, next: Lambda, data: Data): void {
  const jobRole = new Role(scope, "JobRole", {
    description: "Assumed for each task, with a session policy that narrows it to one run",
    assumedBy: next.grantPrincipal,
  });
  for (const statement of [...journalAccess(data), writeBudgetAccess(data)]) jobRole.addToPolicy(statement);
  suppress(jobRole, "AwsSolutions-IAM5", "Every session's policy replaces these wildcards with the names of one run.");
  next.addToRolePolicy(data.parameters(["PutParameter", "DeleteParameter"], [ticketName("*")]));
  next.addToRolePolicy(allow(["sts:AssumeRole"], [jobRole.roleArn]));
  next.addEnvironment("BUMPLINE_JOB_ROLE", jobRole.roleArn);
  next.addEnvironment("BUMPLINE_STACK", Stack.of(scope).stackName);
}
