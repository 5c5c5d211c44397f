import { hasFault } from "../../core/base/errors.ts";
import { stepAt } from "../../core/engine/run.ts";
import { exitCodeOf } from "../../functions/cli/render/report.ts";
import { runInFolder } from "../../functions/library/folder/run.ts";
import { describeRun } from "./scene.ts";

/** Runs Bumpline in this process. `onReport` gets what it said, to explain a mismatch. */
export async function runBumpline({ folder, env, options }, onReport = (_said) => {}) {
  // The report calls a false condition skipped; the comparison tells the two apart.
  const unmet = new Set();
  const watch = (run) => ({
    onStep(node, { status }) {
      const { pipeline, step } = stepAt(run, node);
      if (status === "unmet" && step.type === "condition") unmet.add(`${pipeline.id} ${step.id}`);
    },
  });
  try {
    const report = await runInFolder({ folder, env, mode: "apply", disableChangelog: true, watch, ...options });
    onReport(
      report.pipelines.flatMap(({ error, steps }) => [error, ...steps.map((step) => step.error)]).filter(Boolean),
    );
    const loaded = report.pipelines.filter(({ steps }) => steps.length > 0);
    const pipelines = loaded.map((pipeline) => ({
      ...pipeline,
      steps: pipeline.steps.map((step) =>
        step.type === "condition" && unmet.has(`${pipeline.id} ${step.id}`) ? { ...step, result: "false" } : step,
      ),
    }));
    return describeRun(exitCodeOf(report), pipelines);
  } catch (error) {
    if (!hasFault(error, "invalid")) throw error;
    onReport([error.message]);
    return describeRun(1, []);
  }
}
