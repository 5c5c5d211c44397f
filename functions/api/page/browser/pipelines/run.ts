import type { RunDetail, RunSummary } from "../../../hosted/schemas.ts";
import { type Child, facts, fill, h, notice, redrawing, setTitle } from "../dom.ts";
import { capitalised, counted, duration, time } from "../format.ts";
import type { ApiViewContext } from "./api-key.ts";
import { type Choices, manifestCard } from "./manifest.ts";
import { type Manifest, MODES, pipelineAddress, runButton, runMark, TRIGGERS } from "./parts.ts";
import { BUSY_MS, IDLE_MS, poll } from "./poll.ts";
import type { RunState } from "./step.ts";

const FEW_MANIFESTS = 5;

export function showRun(view: ApiViewContext): void {
  const [heading, progress, manifests] = [h("div"), h("div", { role: "status" }), h("div", { class: "stack" })];
  const drawHeading = redrawing(heading, (run: RunSummary & { truncated: boolean }) => headingOf(view, run));
  const drawProgress = redrawing(progress, progressOf);
  const cards: ((data: [Manifest, RunState, boolean]) => void)[] = [];

  function addCard() {
    const choices: Choices = {};
    const draw = ([manifest, runState, isAmongFew]: [Manifest, RunState, boolean]) =>
      manifestCard(manifest, runState, choices, isAmongFew);
    return redrawing(manifests.appendChild(h("div")), draw);
  }

  const opened = Date.now();
  const status = poll(view.signal, async () => {
    const { pipelines, ...run } = await view.call<RunDetail>(`/v1/runs/${encodeURIComponent(view.path)}`);
    const runState = { mode: run.mode, isOver: run.status === "finished" };
    const steps = pipelines.flatMap(({ steps }) => steps);
    setTitle(run.pipeline);
    // The run's error is left out of the heading when one of its manifests shows it already.
    drawHeading({ ...run, error: pipelines.some(({ error }) => error === run.error) ? null : run.error });
    drawProgress({ status: run.status, done: steps.filter(({ pending }) => !pending).length, total: steps.length });
    for (const [index, manifest] of pipelines.entries()) {
      cards[index] ??= addCard();
      cards[index]([manifest, runState, pipelines.length <= FEW_MANIFESTS]);
    }
    while (cards.length > pipelines.length && cards.pop()) manifests.lastChild?.remove();
    // A long run is asked about less and less often.
    return runState.isOver ? undefined : Math.min(BUSY_MS + (Date.now() - opened) / 50, IDLE_MS);
  });
  fill(view.root, heading, status, progress, manifests);
}

function headingOf(view: ApiViewContext, run: RunSummary & { truncated: boolean }): Child {
  const { pipeline, startedAt, finishedAt } = run;
  return [
    h("p", {}, h("a", { href: pipelineAddress(pipeline), "data-key": "back" }, "← All runs")),
    h("header", { class: "title" }, h("h1", {}, pipeline), finishedAt && runButton(view, pipeline)),
    facts(
      runMark(run),
      [`started ${TRIGGERS[run.trigger]} `, time(startedAt ?? run.createdAt)],
      startedAt && finishedAt && `took ${duration(startedAt, finishedAt)}`,
      MODES[run.mode],
    ),
    run.error && notice("error", capitalised(run.error)),
    run.truncated && notice("warning", "This report is large, so its longest texts are cut short."),
  ];
}

function progressOf({ status, done, total }: { status: RunSummary["status"]; done: number; total: number }): Child {
  if (status === "finished") return undefined;
  let text = `${done} of ${counted(total, "step")} done`;
  if (total === 0) text = status === "queued" ? "Waiting for its turn" : "Reading the manifests";
  else if (done === total) text = "Finishing";
  return h("label", {}, h("span", {}, text), h("progress", total > 0 ? { value: `${done}`, max: `${total}` } : {}));
}
