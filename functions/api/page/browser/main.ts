import { h } from "./dom.ts";
import { refreshTimes } from "./format.ts";
import { showLookup } from "./lookup/index.ts";
import { hasApiKey, withKey } from "./pipelines/api-key.ts";
import { showHistory } from "./pipelines/history.ts";
import { showPipelines } from "./pipelines/list.ts";
import { showOverview } from "./pipelines/overview.ts";
import { showRun } from "./pipelines/run.ts";

const CLOCK_MS = 15_000;
/** By an address's first part. */
const SECTIONS = new Map([
  ["latest", "latest"],
  ["overview", "overview"],
  ["pipelines", "pipelines"],
  ["runs", "pipelines"],
]);
const main = document.querySelector("main");
let current: AbortController | undefined;

function show(): void {
  current?.abort();
  current = new AbortController();
  const [, first = "", path = "", search = ""] = /^#\/([^/?]*)\/?([^?]*)(.*)/.exec(location.hash) ?? [];
  const view = { root: h("div"), path, search: new URLSearchParams(search), signal: current.signal };
  const section = SECTIONS.get(first) ?? (hasApiKey() ? "overview" : "latest");
  for (const link of document.querySelectorAll<HTMLElement>("[data-section]")) {
    link.setAttribute("aria-current", link.dataset.section === section ? "page" : "false");
  }
  main?.replaceChildren(view.root);
  main?.focus({ preventScroll: true });
  if (section === "latest") showLookup(view);
  else if (section === "overview") withKey(view, showOverview, show);
  else withKey(view, path ? (first === "runs" ? showRun : showHistory) : showPipelines, show);
}

addEventListener("hashchange", show);
setInterval(refreshTimes, CLOCK_MS);
show();
