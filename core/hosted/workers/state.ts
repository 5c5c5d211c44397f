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
export type Decision = Omit<RunState, "ticket" | "taskError"> &
  (
    | { action: "steps"; jobs: Job[] }
    | { action: "task"; ticket: string }
    | { action: "wait"; seconds: number }
    | { action: "publish" | "done" }
  );

export function waitUntil({ runId, round }: RunState, time: number, now: number): Decision {
  return { runId, round, stalls: 0, action: "wait", seconds: Math.max(1, Math.ceil((time - now) / 1000)) };
}

const cause = z.object({ errorMessage: z.string().optional(), StoppedReason: z.string().optional() });

/** A cause is JSON when it comes from a function or describes a stopped task, and plain text otherwise. */
export function describeCaught({ Error: name, Cause: text }: Caught): string {
  if (!text) return name;
  try {
    const { errorMessage, StoppedReason } = cause.parse(JSON.parse(text));
    return errorMessage ?? StoppedReason ?? name;
  } catch {
    return `${name}: ${text}`;
  }
}
