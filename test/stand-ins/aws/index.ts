import { serve } from "../serve.ts";
import { AwsError, createIam } from "./iam.ts";
import { createLambda } from "./lambda.ts";
import { scheduler } from "./scheduler.ts";
import { stepFunctions } from "./step-functions.ts";
import { s3, ssm, startDynamoDb } from "./storage.ts";
import { sts, xml } from "./sts.ts";

/** The access key and the service, as a request's signature names them. */
export function signerOf({ headers }) {
  const [, accessKeyId, service] = /Credential=([^/]+)\/\d+\/[^/]+\/([^/]+)\//.exec(headers.authorization);
  return { accessKeyId, service };
}

export function errorReply(service, { name, message, status }) {
  const body = { Error: { Code: name, Message: message } };
  if (service === "s3") return { status, body: xml(body) };
  if (service === "sts") return { status, body: xml({ ErrorResponse: body }) };
  return { status, headers: { "x-amzn-errortype": name }, json: { __type: name, message } };
}

function quota() {
  const counts = { limit: Infinity, running: 0, peak: 0, refused: 0 };
  return Object.assign(counts, {
    async within(refusal, work) {
      if (counts.running >= counts.limit) {
        counts.refused++;
        throw refusal();
      }
      counts.peak = Math.max(counts.peak, ++counts.running);
      return work().finally(() => counts.running--);
    },
  });
}

/**
 * An account on loopback that holds one synthesized stack (see `readStack`). Functions and tasks are real processes,
 * and each of their calls must pass the stack's own policies. `timeScale` is the share of its real time that a wait takes.
 */
export async function startAws(stack, { timeScale = 0 } = {}) {
  const aws = Object.assign(await serve(answer), {
    stack,
    timeScale,
    /** How many functions and tasks may run at once, how many do, and how many were refused. */
    quotas: { functions: quota(), tasks: quota() },
    iam: createIam(stack),
    objects: new Map(),
    parameters: new Map(),
    schedules: new Map(),
    executions: new Map(),
    deadLetters: [],
    /** The overrides of each task that was started. */
    taskStarts: [],
    logs: [],
    /** By function: the names of the variables that it asked for, one to a line. */
    variablesRead: {},
    children: new Set(),
    /** By a task state's name, or `any`: `(pass, input) => output`, where `pass(options)` does the real work. */
    around: {},
    /** EventBridge promises only its best effort. */
    losesEvents: false,
    /** Moves the functions' clocks on. */
    aheadMs: 0,
  });
  aws.lambda = createLambda(aws);
  const [dynamoDb, schedules] = [await startDynamoDb(aws), scheduler(aws)];
  const services = {
    dynamodb: dynamoDb.answer,
    s3: s3(aws),
    ssm: ssm(aws),
    sts: sts(aws),
    scheduler: schedules.answer,
    states: stepFunctions(aws),
  };

  async function answer(request) {
    const { accessKeyId, service } = signerOf(request);
    try {
      return await services[service](request, aws.iam.callerOf(accessKeyId));
    } catch (error) {
      if (error instanceof AwsError) return errorReply(service, error);
      throw error;
    }
  }

  const closeServer = aws.close;
  return Object.assign(aws, {
    fire: schedules.fire,
    /** Waits for every execution, and for those that they start. */
    async idle() {
      for (const execution of aws.executions.values()) await execution.over;
    },
    async close() {
      for (const child of aws.children) child.kill();
      await Promise.all([...aws.children].map(({ ended }) => ended));
      await Promise.all([closeServer(), dynamoDb.close()]);
    },
  });
}
