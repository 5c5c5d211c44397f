import { h } from "./dom.ts";
import { refreshTimes } from "./format.ts";
import { showLookup } from "./lookup/index.ts";
import { withKey } from "./pipelines/api-key.ts";
import { showHistory } from "./pipelines/history.ts";
import { showPipelines } from "./pipelines/list.ts";
import { showRun } from "./pipelines/run.ts";

const CLOCK_MS = 15_000;
const main = document.querySelector("main");
let current: AbortController | undefined;

function show(): void {
  current?.abort();
  current = new AbortController();
  const [, first = "", path = "", search = ""] = /^#\/([^/?]*)\/?([^?]*)(.*)/.exec(location.hash) ?? [];
  const view = { root: h("div"), path, search: new URLSearchParams(search), signal: current.signal };
  const section = first === "pipelines" || first === "runs" ? "pipelines" : "latest";
  for (const link of document.querySelectorAll<HTMLElement>("[data-section]")) {
    link.setAttribute("aria-current", link.dataset.section === section ? "page" : "false");
  }
  main?.replaceChildren(view.root);
  main?.focus({ preventScroll: true });
  if (section === "latest") showLookup(view);
  else withKey(view, path ? (first === "runs" ? showRun : showHistory) : showPipelines, show);
}

addEventListener("hashchange", show);
setInterval(refreshTimes, CLOCK_MS);
show();
