import type { PipelineSummary, RunSummary } from "../../../hosted/schemas.ts";
import { fill, h, redrawing, setTitle } from "../dom.ts";
import { capitalised, duration, time } from "../format.ts";
import type { ApiViewContext } from "./api-key.ts";
import { pageLinks, pagePath, pipelineCard, runAddress, runMark, TRIGGERS } from "./parts.ts";
import { BUSY_MS, IDLE_MS, poll } from "./poll.ts";

interface Page {
  runs: RunSummary[];
  next: string | null;
}

export function showHistory(view: ApiViewContext): void {
  const path = `/v1/pipelines/${encodeURIComponent(view.path)}`;
  const [summary, history] = [h("div"), h("div")];
  const drawSummary = redrawing(summary, (pipeline: PipelineSummary) =>
    pipelineCard(view, pipeline, h("h1", {}, pipeline.id)),
  );
  const drawRuns = redrawing(history, ({ runs, next }: Page) =>
    h(
      "section",
      { class: "card", "aria-label": "Runs" },
      h("h2", {}, "Runs"),
      runs.length > 0 ? h("ol", { class: "runs" }, runs.map(runRow)) : h("p", { class: "muted" }, "None yet."),
      pageLinks(view, next),
    ),
  );
  const status = poll(view.signal, async () => {
    const [pipeline, page] = await Promise.all([
      view.call<PipelineSummary>(path),
      view.call<Page>(pagePath(view, `${path}/runs`)),
    ]);
    setTitle(pipeline.id);
    drawSummary(pipeline);
    drawRuns(page);
    return pipeline.currentRun || pipeline.queuedRun ? 3 * BUSY_MS : IDLE_MS;
  });
  fill(view.root, h("p", {}, h("a", { href: "#/pipelines" }, "← Pipelines")), status, summary, history);
}

function runRow(run: RunSummary): HTMLElement {
  const { id, createdAt, startedAt, finishedAt } = run;
  const cells = [
    runMark(run),
    time(createdAt),
    h("span", { class: "muted" }, capitalised(TRIGGERS[run.trigger])),
    h("span", { class: "muted" }, startedAt && finishedAt && duration(startedAt, finishedAt)),
  ];
  return h("li", {}, h("a", { href: runAddress(id), "data-key": id }, cells));
}
