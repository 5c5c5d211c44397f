import { Duration } from "aws-cdk-lib";
import { Rule, Schedule } from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import type { Function as Lambda } from "aws-cdk-lib/aws-lambda";
import type { Construct } from "constructs";

/** A round that fails is not tried again, since the next one finds all that it left. */
export function scheduleWatcher(scope: Construct, watcher: Lambda, intervalSeconds: number): void {
  watcher.addEnvironment("BUMPLINE_WATCH_INTERVAL", String(intervalSeconds));
  watcher.configureAsyncInvoke({ retryAttempts: 0, maxEventAge: Duration.minutes(1) });
  new Rule(scope, "WatchRounds", {
    description: "Starts a round of the watcher",
    schedule: Schedule.rate(Duration.seconds(intervalSeconds)),
    targets: [new LambdaFunction(watcher, { retryAttempts: 0 })],
  });
}
