import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Duration, RemovalPolicy, Stack } from "aws-cdk-lib";
import { CompositePrincipal, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Code, type IVersion, Function as Lambda } from "aws-cdk-lib/aws-lambda";
import { Construct } from "constructs";
import { cacheAccess } from "./access.ts";
import { API_MEMORY_MB, githubLogin } from "./api.ts";
import { allow, type Data } from "./data.ts";
import { inTempFolder, RUNTIME } from "./function.ts";
import { suppress } from "./nag.ts";
import { EDGE_REGION } from "./names.ts";
import { lookUpVariables, type Settings } from "./settings.ts";

/** Answers look-ups in the region nearest to the reader. */
export function createEdge(parent: Construct, data: Data, bundle: string, settings: Settings): IVersion {
  const scope = new Construct(parent, "Edge");
  const stack = Stack.of(scope);
  const services = ["lambda", "edgelambda"].map((name) => new ServicePrincipal(`${name}.amazonaws.com`));
  const role = new Role(scope, "Role", { assumedBy: new CompositePrincipal(...services) });
  // CloudFormation names the function after the stack, and shortens a long name.
  const logs = `log-group:/aws/lambda/${EDGE_REGION}.${stack.stackName.slice(0, 20)}*`;
  role.addToPolicy(cacheAccess(data));
  const login = githubLogin(data, settings);
  role.addToPolicy(login.access);
  role.addToPolicy(
    allow(
      ["logs:CreateLogGroup", "logs:CreateLogStream", "logs:PutLogEvents"],
      [stack.formatArn({ service: "logs", region: "*", resource: logs })],
    ),
  );
  suppress(role, "AwsSolutions-IAM5", "Each copy of the function logs in its own region.");

  // Lambda@Edge has no environment, so the settings travel in the bundle.
  return inTempFolder((folder) => {
    cpSync(bundle, folder, { recursive: true });
    const config = {
      ...lookUpVariables(settings),
      AWS_REGION: EDGE_REGION,
      BUMPLINE_TABLE: stack.stackName,
      ...login.variables,
    };
    writeFileSync(join(folder, "config.json"), JSON.stringify(config));
    const lambda = new Lambda(scope, "Function", {
      code: Code.fromAsset(folder),
      handler: "index.handler",
      runtime: RUNTIME,
      timeout: Duration.seconds(29),
      memorySize: settings.memory ?? API_MEMORY_MB,
      role,
      // A version cannot be deleted until hours after CloudFront has let go of it.
      currentVersionOptions: { removalPolicy: RemovalPolicy.RETAIN },
    });
    lambda.applyRemovalPolicy(RemovalPolicy.RETAIN);
    return lambda.currentVersion;
  });
}
