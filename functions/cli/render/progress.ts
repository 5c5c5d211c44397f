import { reportPipeline } from "../../../core/engine/report.ts";
import { stepAt } from "../../../core/engine/run.ts";
import type { NodeId, Run, StepResult } from "../../../core/engine/types.ts";
import { sourcesIn } from "../../../core/model/placeholders.ts";
import { printHeading, printStep } from "./report.ts";
import type { Terminal } from "./terminal.ts";

/** Prints steps in the manifests' order as soon as it can, however they finish, with a status line for the rest. */
export function followRun(run: Pick<Run, "graph" | "pipelines" | "services">, terminal: Terminal) {
  const results: (StepResult | undefined)[] = [];
  const running = new Set<NodeId>();
  let finished = 0;
  let printed = 0;
  let printing = Promise.resolve();

  async function printFinished(): Promise<void> {
    while (results[printed]) {
      const { node, pipeline } = stepAt(run, printed);
      const first = printed - node.step;
      const own = pipeline.steps.map((_, at) => results[first + at]);
      const named = sourcesIn(pipeline.name, pipeline);
      if (pipeline.steps.some(({ type, id }, at) => type === "source" && named.includes(id) && !own[at])) return;
      const report = await reportPipeline(run, pipeline, own);
      if (node.step === 0) printHeading(report, terminal);
      for (const step of report.steps.slice(node.step)) {
        if (step.pending) break;
        printStep(step, terminal);
        printed++;
      }
    }
  }

  function showStatus(): void {
    const [oldest] = running;
    const step = oldest === undefined ? undefined : stepAt(run, oldest).step;
    terminal.status(`${finished}/${run.graph.nodes.length} steps${step ? `, running ${step.type} ${step.id}` : ""}`);
  }

  // An interrupted run would leave its status in front of the prompt.
  process.once("exit", () => terminal.status(""));

  return {
    onStart(node: NodeId) {
      running.add(node);
      showStatus();
    },
    onStep(node: NodeId, result: StepResult) {
      results[node] = result;
      running.delete(node);
      finished++;
      showStatus();
      printing = printing.then(printFinished);
    },
    onPublish: (done: number, total: number) => terminal.status(`publishing branch ${done + 1} of ${total}`),
    async finish() {
      await printing;
      terminal.status("");
    },
  };
}
