import { Aws, Duration, RemovalPolicy, Stack } from "aws-cdk-lib";
import { Rule } from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import { type PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { ScheduleGroup } from "aws-cdk-lib/aws-scheduler";
import { Queue, QueueEncryption } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { stateMachineArn } from "./access.ts";
import { allow } from "./data.ts";
import { suppress } from "./nag.ts";
import type { Workers } from "./workers.ts";

/** What invokes functions from outside the state machine. The API makes the schedules themselves, one per pipeline. */
export class Triggers extends Construct {
  readonly deadLetters: Queue;
  /** The variables and permissions of a function that manages schedules. */
  readonly variables: Record<string, string>;
  readonly access: PolicyStatement[];

  constructor(scope: Construct, id: string, { schedule, failure }: Workers) {
    super(scope, id);
    const stack = Stack.of(this);
    this.deadLetters = new Queue(this, "DeadLetters", {
      retentionPeriod: Duration.days(14),
      encryption: QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
    });
    suppress(this.deadLetters, "AwsSolutions-SQS3", "This is the dead-letter queue.");
    // Both are invoked asynchronously, so their senders never learn that they failed.
    for (const lambda of [schedule, failure]) {
      const destination = this.deadLetters.queueArn;
      lambda.addToRolePolicy(allow(["sqs:SendMessage"], [destination]));
      lambda.configureAsyncInvoke({ onFailure: { bind: () => ({ destination }) }, retryAttempts: 2 });
    }

    const group = new ScheduleGroup(this, "Group", {
      scheduleGroupName: stack.stackName,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    const role = new Role(this, "Role", {
      assumedBy: new ServicePrincipal("scheduler.amazonaws.com", {
        conditions: { StringEquals: { "aws:SourceAccount": Aws.ACCOUNT_ID, "aws:SourceArn": group.scheduleGroupArn } },
      }),
    });
    role.addToPolicy(allow(["lambda:InvokeFunction"], [schedule.functionArn]));
    role.addToPolicy(allow(["sqs:SendMessage"], [this.deadLetters.queueArn]));

    this.variables = {
      BUMPLINE_SCHEDULE_GROUP: group.scheduleGroupName,
      BUMPLINE_SCHEDULE_TARGET: schedule.functionArn,
      BUMPLINE_SCHEDULE_ROLE: role.roleArn,
      BUMPLINE_DEAD_LETTERS: this.deadLetters.queueArn,
    };
    const passRole = allow(["iam:PassRole"], [role.roleArn]);
    passRole.addCondition("StringEquals", { "iam:PassedToService": "scheduler.amazonaws.com" });
    this.access = [
      allow(
        ["scheduler:CreateSchedule", "scheduler:UpdateSchedule", "scheduler:DeleteSchedule"],
        [stack.formatArn({ service: "scheduler", resource: "schedule", resourceName: `${stack.stackName}/*` })],
      ),
      passRole,
    ];

    new Rule(this, "Breakdowns", {
      description: "Records runs that ended where no Catch applies: stopped by hand, or out of time or history",
      eventPattern: {
        source: ["aws.states"],
        detailType: ["Step Functions Execution Status Change"],
        detail: { stateMachineArn: [stateMachineArn(this)], status: ["FAILED", "TIMED_OUT", "ABORTED"] },
      },
      targets: [new LambdaFunction(failure, { deadLetterQueue: this.deadLetters })],
    });
  }
}
