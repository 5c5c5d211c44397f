import { existsSync } from "node:fs";
import { join } from "node:path";
import { App, type AppProps, CfnOutput, Stack, Validations } from "aws-cdk-lib";
import { AwsSolutionsChecks } from "cdk-nag";
import { createAlarms } from "./alarms.ts";
import { createApi } from "./api.ts";
import { createCdn } from "./cdn.ts";
import { Data } from "./data.ts";
import { createEdge, EDGE_REGION } from "./edge.ts";
import { suppress } from "./nag.ts";
import { readSettings, type Settings } from "./settings.ts";
import { createStateMachine } from "./state-machine.ts";
import { Task } from "./task.ts";
import { Triggers } from "./triggers.ts";
import { createWorkers } from "./workers.ts";

const FEATURE_FLAGS = {
  "@aws-cdk/aws-ecs:arnFormatIncludesClusterName": true,
  "@aws-cdk/aws-iam:minimizePolicies": true,
  "@aws-cdk/aws-stepfunctions-tasks:fixRunEcsTaskPolicy": true,
  "@aws-cdk/core:checkSecretUsage": true,
  "@aws-cdk/core:validateAgainstDefaultRules": true,
};

/** `bundles` is the folder that holds the built `api`, `pipeline`, `task` and `edge`. */
export class BumplineStack extends Stack {
  constructor(app: App, bundles: string, settings: Settings) {
    super(app, settings.name, {
      description: "Bumpline: latest versions, badges and hosted pipelines",
      env: settings.edge ? { region: EDGE_REGION } : undefined,
    });
    suppress(this, "AwsSolutions-L1", "CDK lists preview runtimes too. This one is released, for Lambda@Edge as well.");
    const data = new Data(this, "Data");
    const workers = createWorkers(this, data, join(bundles, "pipeline"), settings);
    const task = new Task(this, "Task", { data, bundle: join(bundles, "task"), settings });
    const machine = createStateMachine(this, workers, task);
    const triggers = new Triggers(this, "Triggers", workers);
    const api = createApi(this, { data, triggers, bundle: join(bundles, "api"), settings });
    const edge = settings.edge ? createEdge(this, data, join(bundles, "edge"), settings) : undefined;
    const cdn = createCdn(this, api, edge, settings);
    const topic = createAlarms(this, { api, machine, deadLetters: triggers.deadLetters }, settings.alarmEmail);

    const output = (id: string, value: string, description: string) => new CfnOutput(this, id, { value, description });
    output("Url", `https://${settings.domainName ?? cdn.domainName}`, "The service, for BUMPLINE_URL");
    output("CloudFrontDomain", cdn.domainName, "Where a domain of your own must point");
    output("Parameters", data.parameterPath, "The SSM path of api-key, webhook-secret and github-token");
    output("AlarmTopic", topic.topicArn, "The SNS topic that alarms go to");
  }
}

/** Synthesis fails on any finding of cdk-nag that has no recorded reason. */
export function createApp(bundles: string, { context, ...props }: AppProps = {}): App {
  const app = new App({ ...props, context: { ...FEATURE_FLAGS, ...context } });
  const settings = readSettings(app.node.getAllContext());
  // `npm ci` builds only the command, and every `cdk` command runs this app, `bootstrap` and `destroy` too.
  const needed = ["api", "pipeline", "task", ...(settings.edge ? ["edge"] : [])];
  const missing = needed.find((name) => !existsSync(join(bundles, name, "index.js")));
  if (missing) throw new Error(`${join(bundles, missing)} is not built: run \`npm run build\` first`);
  new BumplineStack(app, bundles, settings);
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
  return app;
}
