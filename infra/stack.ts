import { existsSync } from "node:fs";
import { join } from "node:path";
import { App, type AppProps, CfnOutput, Stack, Validations } from "aws-cdk-lib";
import { AwsSolutionsChecks } from "cdk-nag";
import { createAlarms } from "./alarms.ts";
import { createApi } from "./api.ts";
import { createCdn } from "./cdn.ts";
import { Data } from "./data.ts";
import { createDomain } from "./domain.ts";
import { createEdge } from "./edge.ts";
import { suppress } from "./nag.ts";
import { DESCRIPTION, EDGE_REGION } from "./names.ts";
import { existingNetwork } from "./network.ts";
import { bundlesOf, readSettings, type Settings } from "./settings.ts";
import { createStateMachine } from "./state-machine.ts";
import { Task } from "./task.ts";
import { Triggers } from "./triggers.ts";
import { scheduleWatcher } from "./watcher.ts";
import { createWorkers } from "./workers.ts";

const FEATURE_FLAGS = {
  "@aws-cdk/aws-ecs:arnFormatIncludesClusterName": true,
  "@aws-cdk/aws-iam:minimizePolicies": true,
  "@aws-cdk/aws-stepfunctions-tasks:fixRunEcsTaskPolicy": true,
  "@aws-cdk/core:checkSecretUsage": true,
  "@aws-cdk/core:validateAgainstDefaultRules": true,
};

/** `bundles` is the folder that holds the built `api`, `pipeline`, `task` and `edge`. */
class BumplineStack extends Stack {
  constructor(app: App, bundles: string, settings: Settings) {
    super(app, settings.name, {
      description: DESCRIPTION,
      env: settings.edge ? { region: EDGE_REGION } : undefined,
    });
    suppress(this, "AwsSolutions-L1", "CDK lists preview runtimes too. This one is released, for Lambda@Edge as well.");
    const data = new Data(this, "Data");
    const { vpcId, subnetIds } = settings;
    const network = vpcId && subnetIds ? existingNetwork(this, vpcId, subnetIds) : undefined;
    const workers = createWorkers(this, data, join(bundles, "pipeline"), settings, network);
    const taskOptions = { data, bundle: join(bundles, "task"), settings, network };
    const task = settings.tasks ? new Task(this, "Task", taskOptions) : undefined;
    const machine = createStateMachine(this, workers, task);
    const triggers = new Triggers(this, "Triggers", workers);
    scheduleWatcher(this, workers.watcher, settings.watchInterval);
    const api = createApi(this, { data, triggers, bundle: join(bundles, "api"), settings });
    const edge = settings.edge ? createEdge(this, data, join(bundles, "edge"), settings) : undefined;
    const cdn = settings.cdn ? createCdn(this, api.httpApi, edge, settings) : undefined;
    const domainTarget = createDomain(this, api.stage, cdn, settings);
    const monitored = {
      api: api.httpApi,
      machine,
      deadLetters: triggers.deadLetters,
      // All functions share one quota, and every run calls Next at each round.
      throttled: { ThrottledApi: api.lambda, ThrottledRuns: workers.next },
      watcher: workers.watcher,
      hasTasks: settings.tasks,
    };
    const topic = createAlarms(this, monitored, settings.alarmEmail);

    const output = (id: string, value: string | undefined, description: string) =>
      value && new CfnOutput(this, id, { value, description });
    const endpoint = cdn ? `https://${cdn.domainName}` : api.httpApi.apiEndpoint;
    output("Url", settings.domainName ? `https://${settings.domainName}` : endpoint, "The service, for BUMPLINE_URL");
    output("Endpoint", endpoint, "The service at the address that AWS gave it");
    output("CloudFrontDomain", cdn?.domainName, "The distribution's name");
    output("DomainTarget", domainTarget, "Where your domain must point");
    output("SecurityGroup", network?.securityGroup.securityGroupId, "What your registries must let in");
    output("Parameters", data.parameterPath, "The SSM path of api-key, webhook-secret and github-token");
    output("AlarmTopic", topic.topicArn, "The SNS topic that alarms go to");
  }
}

/** Synthesis fails on any finding of cdk-nag that has no recorded reason. */
export function createApp(bundles: string, { context, ...props }: AppProps = {}): App {
  const app = new App({ ...props, context: { ...FEATURE_FLAGS, ...context } });
  const settings = readSettings(app.node.getAllContext());
  // `npm ci` builds only the command, and every `cdk` command runs this app, `bootstrap` and `destroy` too.
  const missing = bundlesOf(settings).find((name) => !existsSync(join(bundles, name, "index.js")));
  if (missing) throw new Error(`${join(bundles, missing)} is not built: run \`npm run build\` first`);
  new BumplineStack(app, bundles, settings);
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
  return app;
}
