import { Aws, Duration, Stack } from "aws-cdk-lib";
import type { HttpApi } from "aws-cdk-lib/aws-apigatewayv2";
import { Alarm, type IMetric, Metric, TreatMissingData } from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { Topic } from "aws-cdk-lib/aws-sns";
import { EmailSubscription } from "aws-cdk-lib/aws-sns-subscriptions";
import type { Queue } from "aws-cdk-lib/aws-sqs";
import type { StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { METRICS_NAMESPACE } from "../functions/aws/names.ts";

interface Monitored {
  api: HttpApi;
  machine: StateMachine;
  deadLetters: Queue;
  /** By an alarm's name, the function whose throttling raises it. */
  throttled: Record<string, IFunction>;
  watcher: IFunction;
  hasTasks: boolean;
}

export function createAlarms(parent: Construct, monitored: Monitored, email?: string): Topic {
  const { api, machine, deadLetters, throttled, watcher, hasTasks } = monitored;
  const scope = new Construct(parent, "Alarms");
  const topic = new Topic(scope, "Topic", { enforceSSL: true });
  // The policy that enforces TLS replaces the default one, which let the account's alarms publish.
  topic.addToResourcePolicy(
    new PolicyStatement({
      principals: [new ServicePrincipal("cloudwatch.amazonaws.com")],
      actions: ["sns:Publish"],
      resources: [topic.topicArn],
      conditions: { StringEquals: { "aws:SourceAccount": Aws.ACCOUNT_ID } },
    }),
  );
  if (email) topic.addSubscription(new EmailSubscription(email));

  const alarm = (id: string, alarmDescription: string, metric: IMetric, threshold = 1) =>
    new Alarm(scope, id, {
      alarmDescription,
      metric,
      threshold,
      evaluationPeriods: 1,
      treatMissingData: TreatMissingData.NOT_BREACHING,
    }).addAlarmAction(new SnsAction(topic));
  const sum = { statistic: "Sum", period: Duration.minutes(5) };

  alarm("ApiErrors", "The API answered 5xx ten times in five minutes.", api.metricServerError(sum), 10);
  alarm("BrokenRuns", "A run broke off. Its record has the reason.", machine.metricFailed(sum));
  alarm("OverlongRuns", "A run reached its time limit.", machine.metricTimedOut(sum));
  alarm("BrokenRounds", "A round of the watcher failed. Its log has the reason.", watcher.metricErrors(sum));
  const dimensionsMap = { Stack: Stack.of(scope).stackName };
  const counted = (metricName: string) =>
    new Metric({ namespace: METRICS_NAMESPACE, metricName, dimensionsMap, ...sum });
  alarm("FailedRuns", "A run ended with a failed pipeline. See `bumpline pipeline history`.", counted("FailedRuns"));
  for (const [id, lambda] of Object.entries(throttled)) {
    alarm(id, "Lambda refused calls. Raise the account's quota of concurrent executions.", lambda.metricThrottles(sum));
  }
  if (hasTasks) {
    alarm("ThrottledTasks", "Runs are waiting for Fargate. Raise the account's quota of vCPUs.", counted("TaskWaits"));
  }
  alarm(
    "DeadLetters",
    "A schedule's firing, or the end of an execution, could not be handled.",
    deadLetters.metricApproximateNumberOfMessagesVisible(),
  );
  return topic;
}
