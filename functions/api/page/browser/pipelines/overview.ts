import type { Overview } from "../../../hosted/schemas.ts";
import { type Child, facts, fill, h, outsideLink, redrawing, setTitle } from "../dom.ts";
import { capitalised, counted, interval, time } from "../format.ts";
import type { ApiViewContext } from "./api-key.ts";
import { noPipelines, pipelineAddress, runAddress } from "./parts.ts";
import { poll } from "./poll.ts";

type Row = Overview["rows"][number];

const REFRESH_MS = 30_000;
const TYPING_PAUSE_MS = 250;
const COLUMNS = ["State", "Dependency", "Current", "Latest", "Pipeline"];
const STATES: Record<Row["state"], { label: string; tone: string }> = {
  failing: { label: "Failing", tone: "failed" },
  held: { label: "Held back", tone: "warning" },
  behind: { label: "Behind", tone: "changed" },
  proposed: { label: "Proposed", tone: "published" },
  unknown: { label: "Not run", tone: "" },
  current: { label: "Up to date", tone: "success" },
};

const addressOf = (query: URLSearchParams) => `#/overview${query.size > 0 ? `?${query}` : ""}`;

/** `query` with one parameter changed, which goes back to the first page. */
function changed(query: URLSearchParams, name: string, value: string | null): URLSearchParams {
  const next = new URLSearchParams([...query].filter(([key]) => key !== name && key !== "after"));
  if (value) next.set(name, value);
  return next;
}

export function showOverview({ root, search, signal, call }: ApiViewContext): void {
  let query = search;
  const input = h("input", {
    type: "search",
    "aria-label": "Search",
    placeholder: "Dependency or pipeline",
    value: query.get("search") ?? "",
  });
  const [summary, status, content] = [h("div"), h("div"), h("div", { class: "stack" })];
  const drawSummary = redrawing(summary, summaryOf);
  const draw = redrawing(content, ([overview]: [Overview, string]) =>
    overview.pipelines === 0
      ? noPipelines()
      : [stateLinks(overview, query), table(overview), pageLinks(overview, query)],
  );

  let polling: AbortController | undefined;
  let pause: number | undefined;
  function load(): void {
    polling?.abort();
    const own = new AbortController();
    polling = own;
    const refresh = async () => {
      const overview = await call<Overview>(`/v1/overview?${query}`);
      if (own.signal.aborted) return undefined;
      input.hidden = overview.pipelines === 0;
      drawSummary(overview);
      draw([{ ...overview, watcher: null }, `${query}`]);
      return REFRESH_MS;
    };
    // While someone types, the rows stay until the next ones come.
    fill(status, poll(own.signal, refresh, !content.hasChildNodes()));
  }
  input.addEventListener("input", () => {
    clearTimeout(pause);
    pause = setTimeout(() => {
      query = changed(query, "search", input.value.trim());
      history.replaceState(null, "", addressOf(query));
      load();
    }, TYPING_PAUSE_MS);
  });
  signal.addEventListener("abort", () => {
    clearTimeout(pause);
    polling?.abort();
  });
  setTitle("Overview");
  fill(root, h("header", {}, h("div", {}, h("h1", {}, "Overview"), summary), input), status, content);
  load();
}

function summaryOf({ pipelines, watcher }: Overview): Child {
  return facts(
    counted(pipelines, "pipeline"),
    watcher && `${watcher.pipelines.toLocaleString("en")} watching, every ${interval(watcher.intervalSeconds)}`,
    watcher && ["checked ", time(watcher.checkedAt)],
  );
}

function stateLinks({ counts }: Overview, query: URLSearchParams): HTMLElement {
  const link = (state: string | null, content: Child, count: number) => {
    const isChosen = query.get("state") === state;
    const attributes = { href: addressOf(changed(query, "state", state)), "aria-current": `${isChosen}` };
    return (count > 0 || isChosen) && h("a", attributes, content, h("b", {}, count.toLocaleString("en")));
  };
  const total = Object.values(counts).reduce((sum, count) => sum + count, 0);
  const states = Object.keys(STATES) as Row["state"][];
  return h(
    "nav",
    { class: "counts", "aria-label": "States" },
    link(null, "All", total),
    states.map((state) => link(state, mark(state), counts[state])),
  );
}

const mark = (state: Row["state"]) => h("span", { class: `state ${STATES[state].tone}` }, STATES[state].label);

function table({ rows }: Overview): HTMLElement {
  if (rows.length === 0) return h("p", { class: "empty" }, "Nothing matches.");
  const headings = COLUMNS.map((name) => h("th", { scope: "col" }, name));
  return h("table", { class: "overview" }, h("thead", {}, h("tr", {}, headings)), h("tbody", {}, rows.map(tableRow)));
}

function tableRow(
  { state, manifest, source, current, latest, note, pullRequest, ...row }: Row,
  at: number,
): HTMLElement {
  const version = (text: string | null) => h("td", {}, text && h("code", { title: text }, text));
  const details = row.run ? runAddress(row.run) : pipelineAddress(row.pipeline);
  return h(
    "tr",
    {},
    h("td", {}, mark(state), pullRequest && [" ", outsideLink(pullRequest.url, `#${pullRequest.number}`)]),
    h(
      "th",
      { scope: "row" },
      h("a", { href: details, "data-key": `row ${at}` }, manifest),
      source && source !== manifest && [" ", h("small", {}, source)],
      note && h("p", { class: "note", title: note }, state === "failing" ? note : capitalised(note)),
    ),
    version(current),
    version(latest),
    h(
      "td",
      {},
      h("a", { href: pipelineAddress(row.pipeline), "data-key": `pipeline ${at}` }, row.pipeline),
      row.checkedAt && [" ", h("small", {}, time(row.checkedAt))],
    ),
  );
}

function pageLinks({ next }: Overview, query: URLSearchParams): HTMLElement {
  return h(
    "p",
    { class: "pages" },
    query.has("after") && h("a", { href: addressOf(changed(query, "after", null)) }, "First page"),
    next && h("a", { href: addressOf(changed(query, "after", next)) }, "Next page"),
  );
}
