/** A stack can be deployed without its Fargate task, and Lambda can run neither a shell nor git. */
import type { Environment } from "../../base/environment.ts";
import { reachOf } from "../../engine/workspaces.ts";
import type { Pipeline, Problem } from "../../model/pipeline.ts";

export const hasTasks = (env: Environment) => env.BUMPLINE_TASKS !== "false";

export const withoutTask = (what: string) =>
  `${what} needs a task to run a command or git, but this service is deployed with bumpline:tasks=false`;

export function stepsNeedingTask(pipeline: Pipeline): Problem[] {
  return pipeline.steps
    .filter((step) => reachOf(step, pipeline) === "process")
    .map(({ type, id, place }) => ({ ...place, severity: "error", message: withoutTask(`the ${type} "${id}"`) }));
}
