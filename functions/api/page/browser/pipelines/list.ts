import type { PipelineSummary } from "../../../hosted/schemas.ts";
import { fill, h, redrawing } from "../dom.ts";
import type { ApiViewContext } from "./api-key.ts";
import { pageLinks, pagePath } from "./pages.ts";
import { pipelineAddress, pipelineCard } from "./parts.ts";
import { BUSY_MS, IDLE_MS, poll } from "./poll.ts";

interface Page {
  pipelines: PipelineSummary[];
  next: string | null;
}

export function showPipelines(visit: ApiViewContext): void {
  const list = h("div", { class: "stack" });
  const card = (pipeline: PipelineSummary) => {
    const link = h("a", { href: pipelineAddress(pipeline.id), "data-key": `open ${pipeline.id}` }, pipeline.id);
    return pipelineCard(visit, pipeline, h("h2", {}, link));
  };
  const draw = redrawing(list, ({ pipelines, next }: Page) => [
    pipelines.length > 0 || visit.search.has("after") ? pipelines.map(card) : noPipelines(),
    pageLinks(visit, next),
  ]);
  const status = poll(visit.signal, async () => {
    const page = await visit.call<Page>(pagePath(visit, "/v1/pipelines"));
    draw(page);
    return page.pipelines.some(({ currentRun, queuedRun }) => currentRun || queuedRun) ? 3 * BUSY_MS : IDLE_MS;
  });
  fill(visit.root, h("h1", {}, "Pipelines"), status, list);
}

function noPipelines(): HTMLElement {
  return h(
    "section",
    { class: "card" },
    h("h2", {}, "No pipelines yet"),
    h("p", { class: "muted" }, "Register a folder of manifests, and it shows up here:"),
    h("pre", {}, 'bumpline pipeline push tools -c updatecli.d --schedule "rate(6 hours)"'),
  );
}
