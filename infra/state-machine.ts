import { Duration, Stack } from "aws-cdk-lib";
import { FargatePlatformVersion } from "aws-cdk-lib/aws-ecs";
import type { Function as Lambda } from "aws-cdk-lib/aws-lambda";
import * as sfn from "aws-cdk-lib/aws-stepfunctions";
import { EcsFargateLaunchTarget, EcsRunTask, LambdaInvoke } from "aws-cdk-lib/aws-stepfunctions-tasks";
import { Construct } from "constructs";
import { JOBS_PER_ROUND } from "../core/hosted/workers/jobs.ts";
import { TICKET_SECONDS, TRANSIENT_ERROR } from "../functions/aws/names.ts";
import { allow } from "./data.ts";
import { logGroup } from "./function.ts";
import { suppress } from "./nag.ts";
import type { Task } from "./task.ts";
import type { Workers } from "./workers.ts";

const RUN_LIMIT = Duration.hours(12);

/** Every handler can be repeated: results are stored first-come, and a branch moves by compare-and-swap. */
const FUNCTION_RETRIES: sfn.RetryProps[] = [
  {
    errors: [
      TRANSIENT_ERROR,
      "Lambda.ServiceException",
      "Lambda.AWSLambdaException",
      "Lambda.SdkClientException",
      "Lambda.ClientExecutionTimeoutException",
    ],
    interval: Duration.seconds(2),
    backoffRate: 2,
    maxDelay: Duration.minutes(1),
    maxAttempts: 8,
    jitterStrategy: sfn.JitterType.FULL,
  },
  // The account's concurrency is used up. The run waits its turn, for about three hours.
  {
    errors: ["Lambda.TooManyRequestsException"],
    interval: Duration.seconds(2),
    backoffRate: 2,
    maxDelay: Duration.minutes(2),
    maxAttempts: 180,
    jitterStrategy: sfn.JitterType.FULL,
  },
  // A function that was cut off has recorded part of its work, so one more try may finish it.
  {
    errors: ["Sandbox.Timedout", "Lambda.Unknown", "Runtime.ExitError", "Runtime.OutOfMemory", sfn.Errors.TIMEOUT],
    interval: Duration.seconds(1),
    maxAttempts: 1,
  },
];

/** Only refusals to start, and briefly, since the task's credentials are running out. Longer waits are the Next function's. */
const TASK_RETRY: sfn.RetryProps = {
  errors: [
    "AmazonECS.Unknown",
    "ECS.ServerException",
    "ECS.AmazonECSException",
    "ECS.ThrottlingException",
    "ECS.AccessDeniedException",
  ],
  interval: Duration.seconds(10),
  backoffRate: 2,
  maxAttempts: 4,
  jitterStrategy: sfn.JitterType.FULL,
};

/** Plan, then rounds of Next and either a Map of functions or the task, then Publish. */
export function createStateMachine(parent: Construct, workers: Workers, task?: Task): sfn.StateMachine {
  const scope = new Construct(parent, "Runs");
  const invoke = (name: string, lambdaFunction: Lambda) => {
    const state = new LambdaInvoke(scope, name, {
      lambdaFunction,
      payloadResponseOnly: true,
      retryOnServiceExceptions: false,
      taskTimeout: sfn.Timeout.duration(Duration.minutes(1).plus(lambdaFunction.timeout ?? Duration.minutes(15))),
    });
    for (const retry of FUNCTION_RETRIES) state.addRetry(retry);
    return state;
  };
  const is = sfn.Condition.stringEquals;

  const recordFailure = invoke("Record failure", workers.failure);
  recordFailure.next(new sfn.Fail(scope, "Failed", { error: "RunFailed", cause: "The run's record has the reason." }));
  const onError = { resultPath: "$.error" };
  const plan = invoke("Plan", workers.plan).addCatch(recordFailure, onError);
  // Not plain "Next", which validators take for the field of that name.
  const next = invoke("Next steps", workers.next).addCatch(recordFailure, onError);
  const publish = invoke("Publish", workers.publish).addCatch(recordFailure, onError);

  const steps = new sfn.Map(scope, "Ready steps", {
    itemsPath: "$.jobs",
    maxConcurrency: JOBS_PER_ROUND,
    resultPath: sfn.JsonPath.DISCARD,
  })
    .itemProcessor(
      new sfn.Choice(scope, "Which type")
        .when(is("$.worker", "source"), invoke("Source", workers.source))
        .when(is("$.worker", "condition"), invoke("Condition", workers.condition))
        .otherwise(invoke("Target", workers.target)),
    )
    .addCatch(recordFailure, onError);

  const wait = new sfn.Wait(scope, "Wait", { time: sfn.WaitTime.secondsPath("$.seconds") });
  const route = new sfn.Choice(scope, "What next");
  route
    .when(is("$.action", "steps"), steps.next(next))
    .when(is("$.action", "wait"), wait.next(next))
    .when(is("$.action", "publish"), publish.next(route))
    .otherwise(new sfn.Succeed(scope, "Done"));
  if (task) {
    const shell = runTask(scope, task).addCatch(next, { resultPath: "$.taskError" });
    route.when(is("$.action", "task"), shell.next(next));
  }

  const { stackName } = Stack.of(scope);
  const machine = new sfn.StateMachine(scope, "Machine", {
    stateMachineName: stackName,
    definitionBody: sfn.DefinitionBody.fromChainable(plan.next(next).next(route)),
    timeout: RUN_LIMIT,
    // This prefix keeps the account's CloudWatch Logs resource policy under its size limit.
    logs: { destination: logGroup(scope, "Logs", `/aws/vendedlogs/states/${stackName}`), level: sfn.LogLevel.ALL },
  });
  if (task) {
    // The state runs the family's newest revision. An upgrade registers that before it updates this role.
    const resourceName = `${task.definition.family}:*`;
    const revisions = Stack.of(scope).formatArn({ service: "ecs", resource: "task-definition", resourceName });
    machine.addToRolePolicy(allow(["ecs:RunTask"], [revisions]));
  }
  suppress(machine, "AwsSolutions-SF2", "An execution's history already times every state.");
  suppress(machine, "AwsSolutions-IAM5", "Log delivery takes no resource, and a task's id is known only once it runs.");
  return machine;
}

function runTask(scope: Construct, task: Task): sfn.TaskStateBase {
  return new EcsRunTask(scope, "Shell", {
    integrationPattern: sfn.IntegrationPattern.RUN_JOB,
    cluster: task.cluster,
    taskDefinition: task.definition,
    launchTarget: new EcsFargateLaunchTarget({ platformVersion: FargatePlatformVersion.LATEST }),
    subnets: task.network.subnets,
    securityGroups: [task.network.securityGroup],
    assignPublicIp: task.network.assignPublicIp,
    containerOverrides: [
      {
        containerDefinition: task.container,
        environment: [{ name: "BUMPLINE_TICKET", value: sfn.JsonPath.stringAt("$.ticket") }],
      },
    ],
    taskTimeout: sfn.Timeout.duration(Duration.seconds(TICKET_SECONDS)),
    resultPath: sfn.JsonPath.DISCARD,
  }).addRetry(TASK_RETRY);
}
