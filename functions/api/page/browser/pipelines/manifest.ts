import { type Child, fill, h, notice, outsideLink } from "../dom.ts";
import { capitalised } from "../format.ts";
import { graph } from "./graph.ts";
import { labelOf } from "./layers.ts";
import { type Manifest, type Step, stateMark } from "./parts.ts";
import { type RunState, stepDetails, stepNode } from "./step.ts";

/** What the reader did, which outlasts a redraw. */
export interface Choices {
  isOpen?: boolean;
  step?: string;
}

const UNPUBLISHED = "These changes were not published: a hosted run publishes only targets that have an scmid.";

const needsAttention = ({ result }: Pick<Step, "result">) => result === "failed" || result === "changed";

/** One manifest of a run. Its graph is drawn only when it is open, since a run may have hundreds. */
export function manifestCard(
  manifest: Manifest,
  runState: RunState,
  choices: Choices,
  isAmongFew: boolean,
): HTMLElement {
  const isRunning = !runState.isOver && manifest.steps.some(({ pending }) => pending);
  const summary = h(
    "summary",
    { "data-key": "summary" },
    h("h2", {}, manifest.name, h("small", {}, manifest.file)),
    stateMark(isRunning ? "running" : manifest.result, runState.mode),
  );
  const open = choices.isOpen ?? (isAmongFew || needsAttention(manifest));
  const body = h("div", {}, open && contentOf(manifest, runState, choices));
  const card = h("details", { class: "card manifest", open }, summary, body);
  summary.addEventListener("click", () => {
    choices.isOpen = !card.open;
    fill(body, choices.isOpen && contentOf(manifest, runState, choices));
  });
  return card;
}

function contentOf({ steps, result, error, publications }: Manifest, runState: RunState, choices: Choices): Child {
  const details = h("div");
  const nodes = new Map<Step, HTMLElement>();

  /** Until the reader picks a step, those that failed or changed something are shown. */
  function showChosen(): void {
    const shown = steps.filter((step) => (choices.step ? labelOf(step) === choices.step : needsAttention(step)));
    for (const [step, node] of nodes) node.setAttribute("aria-pressed", `${labelOf(step) === choices.step}`);
    const help =
      !choices.step && steps.length > 0 && h("p", { class: "muted footnote" }, "Pick a step to see its value and log.");
    fill(
      details,
      help,
      shown.map((step) => stepDetails(step, runState)),
    );
  }

  const picture = graph(steps, (step) => {
    const node = stepNode(step, runState, () => {
      choices.step = choices.step === labelOf(step) ? undefined : labelOf(step);
      showChosen();
    });
    nodes.set(step, node);
    return node;
  });
  showChosen();
  const isUnpublished =
    runState.isOver && runState.mode === "apply" && result === "changed" && publications.length === 0;
  return [
    error && notice("error", error),
    isUnpublished && notice("warning", UNPUBLISHED),
    publications.map(publicationLines),
    steps.length > 0 && picture,
    details,
  ];
}

function publicationLines({ result, repository, branch, pullRequest, notes }: Manifest["publications"][number]): Child {
  const pushed = result === "published" &&
    branch && ["pushed ", h("code", {}, branch), repository && ` to ${repository}`];
  const request = pullRequest && [
    outsideLink(pullRequest.url, `Pull request #${pullRequest.number}`),
    ` ${pullRequest.state}`,
  ];
  return [
    (request || pushed) && h("p", { class: "notice published" }, request, request && pushed && " · ", pushed),
    notes.map((note) => notice("warning", capitalised(note))),
  ];
}
