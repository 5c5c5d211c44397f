import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Duration, RemovalPolicy } from "aws-cdk-lib";
import { PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Architecture, type Code, Function as Lambda, LoggingFormat, Runtime } from "aws-cdk-lib/aws-lambda";
import { LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import { Construct } from "constructs";
import { suppress } from "./nag.ts";
import type { Network } from "./network.ts";

/** The same major version as the task's image. */
export const RUNTIME = Runtime.NODEJS_24_X;

/** With these Lambda attaches a function to a VPC. They are those of AWS's `AWSLambdaVPCAccessExecutionRole`. */
const VPC_ACTIONS = [
  "ec2:CreateNetworkInterface",
  "ec2:DescribeNetworkInterfaces",
  "ec2:DescribeSubnets",
  "ec2:DeleteNetworkInterface",
  "ec2:AssignPrivateIpAddresses",
  "ec2:UnassignPrivateIpAddresses",
];

export function logGroup(scope: Construct, id = "Logs", logGroupName?: string): LogGroup {
  return new LogGroup(scope, id, {
    logGroupName,
    retention: RetentionDays.ONE_MONTH,
    removalPolicy: RemovalPolicy.DESTROY,
  });
}

export interface FunctionOptions {
  description: string;
  code: Code;
  /** The name that the bundle exports. */
  handler: string;
  timeout: Duration;
  memorySize: number;
  environment: Record<string, string>;
  access: PolicyStatement[];
  network?: Network;
}

/** A function with a role and a log group of its own. */
export function createFunction(
  parent: Construct,
  id: string,
  { access, handler, network, ...options }: FunctionOptions,
): Lambda {
  const scope = new Construct(parent, id);
  const logs = logGroup(scope);
  const role = new Role(scope, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
  logs.grantWrite(role);
  for (const statement of access) role.addToPolicy(statement);
  if (network) role.addToPolicy(new PolicyStatement({ actions: VPC_ACTIONS, resources: ["*"] }));
  suppress(role, "AwsSolutions-IAM5", "Runs, pipelines and network interfaces are named at run time.");
  return new Lambda(scope, "Function", {
    ...options,
    ...(network && { vpc: network.vpc, vpcSubnets: network.subnets, securityGroups: [network.securityGroup] }),
    handler: `index.${handler}`,
    runtime: RUNTIME,
    architecture: Architecture.ARM_64,
    role,
    logGroup: logs,
    loggingFormat: LoggingFormat.JSON,
  });
}

/** For putting an asset together. CDK copies the folder while `make` runs. */
export function inTempFolder<T>(make: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), "bumpline-asset-"));
  try {
    return make(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
