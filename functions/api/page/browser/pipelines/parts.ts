import type { PipelineSummary, RunDetail, RunSummary } from "../../../hosted/schemas.ts";
import { ApiError } from "../api.ts";
import { button, type Child, fill, h, notice } from "../dom.ts";
import { capitalised, counted, interval, time } from "../format.ts";
import type { ApiViewContext } from "./api-key.ts";

export type Manifest = RunDetail["pipelines"][number];
export type Step = Manifest["steps"][number];
export type Mode = RunSummary["mode"];
export type State = Step["result"] | "queued" | "running" | "waiting";

export const MODES: Record<Mode, string> = { diff: "reports changes", apply: "applies changes" };
export const TRIGGERS = {
  manual: "on request",
  schedule: "by the schedule",
  webhook: "by a webhook",
  watch: "by the watcher",
};

export const pipelineAddress = (id: string) => `#/pipelines/${encodeURIComponent(id)}`;
export const runAddress = (id: string) => `#/runs/${encodeURIComponent(id)}`;

/** A word beside the colour, for those who cannot tell colours apart. */
export function stateMark(state: State, mode: Mode): HTMLElement {
  const words = { success: "succeeded", changed: mode === "diff" ? "would change" : "changed" };
  const word = state === "success" || state === "changed" ? words[state] : state;
  return h("span", { class: `state ${state}` }, capitalised(word));
}

export function runMark({ result, status, mode }: RunSummary): HTMLElement {
  return stateMark(result ?? (status === "queued" ? status : "running"), mode);
}

export function runButton({ call }: ApiViewContext, id: string): Child {
  const fault = h("div", { class: "fault" });
  const start = button({ "data-key": `start ${id}`, "aria-label": `Run now: ${id}` }, "Run now", async () => {
    start.disabled = true;
    try {
      const run = await call<RunSummary>(`/v1/pipelines/${encodeURIComponent(id)}/runs`, "POST");
      location.hash = runAddress(run.id);
    } catch (error) {
      if (error instanceof ApiError) fill(fault, notice("error", capitalised(error.message)));
    } finally {
      start.disabled = false;
    }
  });
  return [start, fault];
}

/** A pipeline's name, schedule, next run and last result. */
export function pipelineCard(view: ApiViewContext, pipeline: PipelineSummary, heading: HTMLElement): HTMLElement {
  const { id, schedule, timezone, nextRunAt, lastRun, watcher } = pipeline;
  const busy = pipeline.currentRun ?? pipeline.queuedRun;
  const fact = (term: string, ...value: Child[]) => h("div", {}, h("dt", {}, term), h("dd", {}, value));
  const link = (run: RunSummary) => h("a", { href: runAddress(run.id), "data-key": run.id }, runMark(run));
  const subtitle = [capitalised(MODES[pipeline.mode]), pipeline.repository].filter(Boolean).join(" · ");
  return h(
    "section",
    { class: "card pipeline", "aria-label": id },
    h("header", {}, h("div", {}, heading, h("p", { class: "muted" }, subtitle)), runButton(view, id)),
    h(
      "dl",
      {},
      fact(
        "Schedule",
        schedule ? [h("code", {}, schedule), schedule.startsWith("cron") && [" ", h("small", {}, timezone)]] : "None",
      ),
      fact(
        "Next run",
        busy ? link(busy) : nextRunAt ? time(nextRunAt) : watcher ? "When a source changes" : "On request",
      ),
      watcher &&
        fact(
          "Watching",
          counted(watcher.sources, "source"),
          !!watcher.intervalSeconds && `, every ${interval(watcher.intervalSeconds)}`,
        ),
      fact("Last result", lastRun ? [link(lastRun), " ", time(lastRun.finishedAt ?? lastRun.createdAt)] : "Never run"),
    ),
    !!watcher?.omitted && notice("warning", `${counted(watcher.omitted, "source")} past the limit cannot be watched.`),
    watcher?.problems.map(({ upstream, error, retryAt }) =>
      notice("warning", `Cannot watch ${upstream}: ${error}`, retryAt && ["\nIt is asked again ", time(retryAt), "."]),
    ),
  );
}

const PAGE_SIZE = 20;

/** The part of a paged list that the address names. */
export function pagePath({ search }: ApiViewContext, path: string): string {
  const after = search.get("after");
  return `${path}?${new URLSearchParams({ limit: `${PAGE_SIZE}`, ...(after && { after }) })}`;
}

export function pageLinks({ search }: ApiViewContext, next: string | null): HTMLElement {
  const first = location.hash.replace(/\?.*/, "");
  return h(
    "p",
    { class: "pages" },
    search.has("after") && h("a", { href: first, "data-key": "first" }, "First page"),
    next && h("a", { href: `${first}?${new URLSearchParams({ after: next })}`, "data-key": "next" }, "Next page"),
  );
}

export function noPipelines(): HTMLElement {
  return h(
    "section",
    { class: "card" },
    h("h2", {}, "No pipelines yet"),
    h("p", { class: "muted" }, "Register a folder of manifests, and it shows up here:"),
    h("pre", {}, "bumpline pipeline push tools -c updatecli.d --watch"),
  );
}
