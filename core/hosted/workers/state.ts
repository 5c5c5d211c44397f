/** What passes between the states of the machine: ids and counts, whatever the size of the run. */
import * as z from "zod";

const runId = z.string();
const count = z.int().nonnegative();

/** What a `Catch` adds to the state. */
export const caught = z.object({ Error: z.string(), Cause: z.string().nullish() });

export const runState = z.object({
  runId,
  /** How many times work has been handed out. */
  round: count.default(0),
  /** How many steps and branches were over before the last round, and for how many rounds that has not grown. */
  progress: count.optional(),
  stalls: count.default(0),
  /** Set when the last round was a wait, in which nothing can be expected to finish. */
  seconds: count.optional(),
  /** Since when Fargate has had no room for this run's task, in epoch milliseconds. */
  queuedSince: z.number().optional(),
  /** Set when the last round went to the task. */
  ticket: z.string().optional(),
  taskError: caught.optional(),
});

export const job = z.object({
  runId,
  worker: z.enum(["source", "condition", "target"]),
  /** The steps to begin with, or every step that needs no process. */
  steps: z.union([z.array(count), z.literal("all")]),
});

export type Caught = z.infer<typeof caught>;
export type RunState = z.infer<typeof runState>;
export type Job = z.infer<typeof job>;

/** The machine's one Choice reads `action`. */
export type Decision = Omit<RunState, "ticket" | "taskError" | "seconds"> &
  (
    | { action: "steps"; jobs: Job[] }
    | { action: "task"; ticket: string }
    | { action: "wait"; seconds: number }
    | { action: "publish" | "done" }
  );

export function waitUntil({ runId, round }: RunState, time: number, now: number): Decision {
  return { runId, round, stalls: 0, action: "wait", seconds: Math.max(1, Math.ceil((time - now) / 1000)) };
}

const functionError = z.object({ errorMessage: z.string() });

const stoppedTask = z.object({
  StoppedReason: z.string(),
  TaskArn: z.string().optional(),
  Containers: z.array(z.object({ ExitCode: z.number().optional(), Reason: z.string().optional() })).default([]),
});

/** A cause is JSON when it comes from a function or describes a stopped task, and plain text otherwise. */
export function describeCaught({ Error: name, Cause: text }: Caught): string {
  if (!text) return name;
  const json = parseJson(text);
  const task = stoppedTask.safeParse(json).data;
  if (!task) return functionError.safeParse(json).data?.errorMessage ?? `${name}: ${text}`;
  // The task's own reason is mostly "Essential container in task exited". The container's says why.
  const container = task.Containers.find(({ ExitCode, Reason }) => ExitCode || Reason);
  return [
    container?.Reason ?? task.StoppedReason,
    container?.ExitCode !== undefined && `exit code ${container.ExitCode}`,
    task.TaskArn && `task ${task.TaskArn.split("/").at(-1)}`,
  ]
    .filter(Boolean)
    .join(", ");
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** ECS reports a used-up quota under several error names, so its words decide. They have either kind of apostrophe. */
const NO_CAPACITY = /reached the limit|capacity is unavailable|capacity limit exceeded|(rate|request limit) exceeded/i;

/** Whether the task did not start only because too many others are running or starting. */
export const isOutOfCapacity = (error: Caught) =>
  error.Error === "ECS.ThrottlingException" || NO_CAPACITY.test(describeCaught(error));
