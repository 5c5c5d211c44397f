import type { PipelineSummary } from "../../../hosted/schemas.ts";
import { fill, h, redrawing } from "../dom.ts";
import type { ApiViewContext } from "./api-key.ts";
import { noPipelines, pageLinks, pagePath, pipelineAddress, pipelineCard } from "./parts.ts";
import { BUSY_MS, IDLE_MS, poll } from "./poll.ts";

interface Page {
  pipelines: PipelineSummary[];
  next: string | null;
}

export function showPipelines(view: ApiViewContext): void {
  const list = h("div", { class: "stack" });
  const card = (pipeline: PipelineSummary) => {
    const link = h("a", { href: pipelineAddress(pipeline.id), "data-key": `open ${pipeline.id}` }, pipeline.id);
    return pipelineCard(view, pipeline, h("h2", {}, link));
  };
  const draw = redrawing(list, ({ pipelines, next }: Page) => [
    pipelines.length > 0 || view.search.has("after") ? pipelines.map(card) : noPipelines(),
    pageLinks(view, next),
  ]);
  const status = poll(view.signal, async () => {
    const page = await view.call<Page>(pagePath(view, "/v1/pipelines"));
    draw(page);
    return page.pipelines.some(({ currentRun, queuedRun }) => currentRun || queuedRun) ? 3 * BUSY_MS : IDLE_MS;
  });
  fill(view.root, h("h1", {}, "Pipelines"), status, list);
}
