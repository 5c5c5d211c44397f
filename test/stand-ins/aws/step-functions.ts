import { StateMachine } from "aws-local-stepfunctions";
import { runTask } from "./ecs.ts";
import { AwsError, check } from "./iam.ts";
import { stateError } from "./processes.ts";
import { jsonService } from "./storage.ts";

// aws-local-stepfunctions needs this, and Node 20 lacks it.
Promise.withResolvers ??= () => {
  const parts = {};
  parts.promise = new Promise((resolve, reject) => Object.assign(parts, { resolve, reject }));
  return parts;
};

const MAX_PAYLOAD_BYTES = 256 * 1024;

/** The interpreter takes one fixed time for a Wait state. */
const TYPICAL_WAIT_MS = 75_000;

const scaled = (text, scale) =>
  JSON.parse(text, (key, value) => (key === "IntervalSeconds" || key === "MaxDelaySeconds" ? value * scale : value));

/** Every state as `[name, state]`, those inside a Map included. */
export function statesOf({ States }) {
  return Object.entries(States).flatMap(([name, state]) => [
    [name, state],
    ...(state.ItemProcessor ? statesOf(state.ItemProcessor) : []),
  ]);
}

function withinLimit(payload) {
  if (Buffer.byteLength(JSON.stringify(payload)) <= MAX_PAYLOAD_BYTES) return payload;
  throw Object.assign(stateError("States.DataLimitExceeded"), { isRetryable: false, isCatchable: false });
}

function matches(pattern, event) {
  return Object.entries(pattern).every(([key, wanted]) =>
    Array.isArray(wanted) ? wanted.includes(event?.[key]) : matches(wanted, event?.[key]),
  );
}

/** Runs the synthesized definition. Waits and the pauses between retries are shortened by `aws.timeScale`. */
export function stepFunctions(aws) {
  const { stack, iam, lambda, executions } = aws;
  const machine = stack.one("StepFunctions::StateMachine");
  const definition = JSON.parse(machine.DefinitionString);
  const interpreter = new StateMachine(scaled(machine.DefinitionString, aws.timeScale), {
    validationOptions: { noValidate: true },
  });
  const caller = iam.caller(machine.RoleArn);

  function perform({ Resource }, input, options) {
    if (Resource === "arn:aws:states:::ecs:runTask.sync") return runTask(aws, caller, input, options);
    iam.demand(caller, "lambda:InvokeFunction", Resource);
    return lambda.invoke(Resource, input, options);
  }

  // A task state without a handler would call AWS, so these are made from the definition itself.
  const byType = (type, make) =>
    Object.fromEntries(
      statesOf(definition).flatMap(([name, state]) => (state.Type === type ? [[name, make(name, state)]] : [])),
    );
  const overrides = {
    taskResourceLocalHandlers: byType("Task", (name, state) => async (input) => {
      const pass = (options) => perform(state, withinLimit(input), options);
      const around = aws.around[name] ?? aws.around.any;
      return withinLimit(await (around ? around(pass, input) : pass()));
    }),
    waitTimeOverrides: byType("Wait", () => TYPICAL_WAIT_MS * aws.timeScale),
  };

  async function carryOut(execution) {
    const { result, eventLogs, abort } = interpreter.run(JSON.parse(execution.input), { overrides });
    execution.stop = (status) => {
      execution.status = status;
      abort();
    };
    const ending = result.then(
      () => "SUCCEEDED",
      () => "FAILED",
    );
    for await (const event of eventLogs) execution.history.push(structuredClone({ ...event, Cause: `${event.Cause}` }));
    if (execution.status === "RUNNING") execution.status = await ending;

    const { name, executionArn, status, input } = execution;
    const detail = { executionArn, stateMachineArn: machine.arn, name, status, input, output: null };
    const event = { source: "aws.states", "detail-type": "Step Functions Execution Status Change", detail };
    const rules = stack.all("Events::Rule").filter(({ EventPattern }) => EventPattern && matches(EventPattern, event));
    if (!aws.losesEvents)
      for (const { Arn } of rules.flatMap(({ Targets }) => Targets)) await lambda.deliver(Arn, event);
  }

  return jsonService({
    StartExecution({ stateMachineArn, name, input }, from) {
      iam.demand(from, "states:StartExecution", stateMachineArn);
      if (stateMachineArn !== machine.arn) throw new AwsError("StateMachineDoesNotExist");
      check(/^[\w-]{1,80}$/.test(name), "bad name");
      const earlier = executions.get(name);
      if (earlier && (earlier.status !== "RUNNING" || earlier.input !== input))
        throw new AwsError("ExecutionAlreadyExists");
      const executionArn = `${machine.arn.replace(":stateMachine:", ":execution:")}:${name}`;
      if (!earlier) {
        const execution = { name, executionArn, input, status: "RUNNING", history: [] };
        executions.set(name, execution);
        execution.over = carryOut(execution);
      }
      return { executionArn, startDate: Date.now() / 1000 };
    },
    DescribeExecution({ executionArn }, from) {
      iam.demand(from, "states:DescribeExecution", executionArn);
      const execution = [...executions.values()].find((execution) => execution.executionArn === executionArn);
      if (!execution) throw new AwsError("ExecutionDoesNotExist");
      return { executionArn, stateMachineArn: machine.arn, status: execution.status };
    },
  });
}

/** The names of the states that an execution entered, in order. */
export const pathOf = ({ history }) =>
  history.filter(({ type }) => type === "StateEntered").map(({ state }) => state.name);

/** As AWS bills them: each state, each retry, the start and the end. */
export const transitionsOf = (execution) =>
  pathOf(execution).length + execution.history.filter(({ type }) => type === "StateRetried").length + 2;
