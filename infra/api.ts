import { Duration } from "aws-cdk-lib";
import { AccessLogFormat } from "aws-cdk-lib/aws-apigateway";
import { HttpApi, HttpStage, LogGroupLogDestination } from "aws-cdk-lib/aws-apigatewayv2";
import { HttpLambdaIntegration } from "aws-cdk-lib/aws-apigatewayv2-integrations";
import { Code } from "aws-cdk-lib/aws-lambda";
import { Construct } from "constructs";
import {
  definitionBlob,
  PIPELINES_PARTITION,
  pipelinePartition,
  SUMMARIES_PARTITION,
  secretName,
  WATCHER_PARTITION,
  WATCHES_PARTITION,
  watcherKeyName,
} from "../core/hosted/store/keys.ts";
import { OPERATOR_SECRETS } from "../functions/aws/names.ts";
import { cacheAccess, queueAccess, stateMachineArn } from "./access.ts";
import type { Data } from "./data.ts";
import { createFunction, logGroup } from "./function.ts";
import { suppress } from "./nag.ts";
import { lookUpVariables, manifestVariables, type Settings } from "./settings.ts";
import type { Triggers } from "./triggers.ts";

/** No header and no query: either can hold a token. */
const ACCESS_LOG = {
  requestId: "$context.requestId",
  time: "$context.requestTimeEpoch",
  method: "$context.httpMethod",
  path: "$context.path",
  status: "$context.status",
  milliseconds: "$context.responseLatency",
  error: "$context.integrationErrorMessage",
};

export const API_MEMORY_MB = 1024;

/** How look-ups find the service's own GitHub token, and its App's key if it has one. */
export function githubLogin(data: Data, settings: Settings) {
  const { githubToken, githubAppKey } = OPERATOR_SECRETS;
  const hasApp = settings.githubAppClientId !== undefined;
  return {
    access: data.parameters(["GetParameter"], hasApp ? [githubToken, githubAppKey] : [githubToken]),
    variables: {
      BUMPLINE_GITHUB_TOKEN_PARAMETER: `${data.parameterPath}/${githubToken}`,
      ...(hasApp && { BUMPLINE_GITHUB_APP_KEY_PARAMETER: `${data.parameterPath}/${githubAppKey}` }),
    },
  };
}

interface ApiOptions {
  data: Data;
  triggers: Triggers;
  bundle: string;
  settings: Settings;
}

export function createApi(parent: Construct, { data, triggers, bundle, settings }: ApiOptions) {
  const scope = new Construct(parent, "Api");
  const login = githubLogin(data, settings);
  const lambda = createFunction(scope, "Handler", {
    description: "Tags, badges, pipelines and webhooks",
    code: Code.fromAsset(bundle),
    handler: "handler",
    // An HTTP API waits 30 s at most.
    timeout: Duration.seconds(29),
    memorySize: settings.memory ?? API_MEMORY_MB,
    environment: {
      ...data.variables,
      ...triggers.variables,
      ...lookUpVariables(settings),
      ...manifestVariables(settings),
      BUMPLINE_STATE_MACHINE: stateMachineArn(scope),
      BUMPLINE_TASKS: String(settings.tasks),
      ...login.variables,
    },
    access: [
      cacheAccess(data),
      ...queueAccess(data),
      ...triggers.access,
      data.items(["GetItem", "PutItem", "DeleteItem", "Query"], [PIPELINES_PARTITION, pipelinePartition("*")]),
      data.items(["GetItem", "PutItem", "DeleteItem", "Query"], [WATCHES_PARTITION]),
      data.items(["GetItem", "PutItem"], [WATCHER_PARTITION]),
      data.items(["DeleteItem", "Query"], [SUMMARIES_PARTITION]),
      data.items(["Query"], ["history#*"]),
      data.parameters(["GetParameter", "PutParameter"], [watcherKeyName("*")]),
      data.objects(["GetObject", "PutObject", "DeleteObject"], [definitionBlob("*", "*")]),
      data.parameters(["GetParameter", "PutParameter", "DeleteParameter"], [secretName("*", "*")]),
      data.parameters(["GetParameter"], [OPERATOR_SECRETS.apiKey, OPERATOR_SECRETS.webhookSecret]),
      login.access,
    ],
  });

  const httpApi = new HttpApi(scope, "Gateway", {
    apiName: settings.name,
    createDefaultStage: false,
    defaultIntegration: new HttpLambdaIntegration("Lambda", lambda),
  });
  suppress(
    httpApi,
    "AwsSolutions-APIG4",
    "Look-ups are public; the function checks the API key and webhook signatures.",
  );
  const stage = new HttpStage(scope, "Stage", {
    httpApi,
    autoDeploy: true,
    throttle: { rateLimit: settings.requestsPerSecond, burstLimit: settings.requestsPerSecond * 2 },
    accessLogSettings: {
      destination: new LogGroupLogDestination(logGroup(scope)),
      format: AccessLogFormat.custom(JSON.stringify(ACCESS_LOG)),
    },
  });
  return { httpApi, stage, lambda };
}
