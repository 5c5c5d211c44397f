import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { tempFolder } from "../../support/folders.ts";
import { RUNTIME, startProcess, stateError } from "./processes.ts";
import { shortName } from "./template.ts";

const THROTTLED = "Lambda.TooManyRequestsException";
const MAX_PAYLOAD_BYTES = 6 * 1024 * 1024;

/** Runs the stack's functions from their assets. As on AWS, a process takes one event at a time and stays warm. */
export function createLambda(aws) {
  const { stack, iam } = aws;
  const functions = stack.all("Lambda::Function").map((resource) => ({
    ...resource,
    name: shortName(resource.id),
    folder: stack.assetOf(resource.Code.S3Key),
    idle: [],
    busy: new Set(),
  }));
  const find = (nameOrArn) => functions.find(({ name, arn }) => name === nameOrArn || arn === nameOrArn);

  function start({ name, folder, Handler, Role, Environment }) {
    const [file, exported] = Handler.split(".");
    // Lambda has no git.
    const env = { PATH: tempFolder(), TMPDIR: tempFolder(), ...Environment?.Variables };
    const args = [RUNTIME, join(folder, `${file}.js`), exported];
    return startProcess(aws, { name, roleArn: Role, args, env, ipc: true });
  }

  const throttled = () => stateError(THROTTLED, "Rate Exceeded. (Service: Lambda, Status Code: 429)");
  const invoke = (...call) => aws.quotas.functions.within(throttled, () => execute(...call));

  async function execute(nameOrArn, event, { timeoutMs } = {}) {
    const lambda = find(nameOrArn);
    if (Buffer.byteLength(JSON.stringify(event)) > MAX_PAYLOAD_BYTES) throw stateError("RequestTooLargeException");
    const child = lambda.idle.pop() ?? start(lambda);
    lambda.busy.add(child);
    child.send({ event, timeoutMs: timeoutMs ?? lambda.Timeout * 1000, aheadMs: aws.aheadMs });
    const [reply] = await Promise.race([once(child, "message"), child.ended.then(() => [])]);
    lambda.busy.delete(child);
    if (!reply) throw stateError("Runtime.ExitError", { errorMessage: "Runtime exited with error: signal: killed" });
    lambda.idle.push(child);
    if (reply.failure) throw stateError(reply.failure.errorType, reply.failure);
    if (Buffer.byteLength(reply.result) > MAX_PAYLOAD_BYTES) throw stateError("Function.ResponseSizeTooLarge");
    return JSON.parse(reply.result);
  }

  /** Lambda keeps a throttled event in its queue, and backs off from one second to five minutes. */
  async function invokeInTurn(functionArn, event, seconds = 1) {
    return invoke(functionArn, event).catch(async (error) => {
      if (error.name !== THROTTLED) throw error;
      // Spread out, since a queue is read bit by bit. In step, each wave would get only one quota of events through.
      await sleep(Math.random() * seconds * 1000 * aws.timeScale);
      return invokeInTurn(functionArn, event, Math.min(seconds * 2, 300));
    });
  }

  /** An asynchronous invocation: tried again as the stack says, and then sent to its destination. */
  async function deliver(functionArn, event) {
    const { id, Role } = find(functionArn);
    const config = stack.all("Lambda::EventInvokeConfig").find(({ FunctionName }) => FunctionName === id);
    for (let attempt = 0; attempt <= config.MaximumRetryAttempts; attempt++) {
      const result = await invokeInTurn(functionArn, event).catch(() => undefined);
      if (result !== undefined) return result;
    }
    iam.demand(iam.caller(Role), "sqs:SendMessage", config.DestinationConfig.OnFailure.Destination);
    aws.deadLetters.push(event);
    return undefined;
  }

  return { functions, find, invoke, deliver };
}
