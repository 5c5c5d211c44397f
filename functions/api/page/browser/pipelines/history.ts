import type { PipelineSummary, RunSummary } from "../../../hosted/schemas.ts";
import { fill, h, redrawing } from "../dom.ts";
import { capitalised, duration, time } from "../format.ts";
import { setTitle } from "../view.ts";
import type { ApiViewContext } from "./api-key.ts";
import { pageLinks, pagePath } from "./pages.ts";
import { pipelineCard, runAddress, runMark, TRIGGERS } from "./parts.ts";
import { BUSY_MS, IDLE_MS, poll } from "./poll.ts";

interface Page {
  runs: RunSummary[];
  next: string | null;
}

export function showHistory(visit: ApiViewContext): void {
  const path = `/v1/pipelines/${encodeURIComponent(visit.path)}`;
  const [summary, history] = [h("div"), h("div")];
  const drawSummary = redrawing(summary, (pipeline: PipelineSummary) =>
    pipelineCard(visit, pipeline, h("h1", {}, pipeline.id)),
  );
  const drawRuns = redrawing(history, ({ runs, next }: Page) =>
    h(
      "section",
      { class: "card", "aria-label": "Runs" },
      h("h2", {}, "Runs"),
      runs.length > 0 ? h("ol", { class: "runs" }, runs.map(runRow)) : h("p", { class: "muted" }, "None yet."),
      pageLinks(visit, next),
    ),
  );
  const status = poll(visit.signal, async () => {
    const [pipeline, page] = await Promise.all([
      visit.call<PipelineSummary>(path),
      visit.call<Page>(pagePath(visit, `${path}/runs`)),
    ]);
    setTitle(pipeline.id);
    drawSummary(pipeline);
    drawRuns(page);
    return pipeline.currentRun || pipeline.queuedRun ? 3 * BUSY_MS : IDLE_MS;
  });
  fill(visit.root, h("p", {}, h("a", { href: "#/pipelines" }, "← Pipelines")), status, summary, history);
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
