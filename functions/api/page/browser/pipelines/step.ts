import { button, type Child, h, notice } from "../dom.ts";
import { labelOf } from "./layers.ts";
import { type Mode, type State, type Step, stateMark } from "./parts.ts";

/** Past this, a diff goes on as plain text: an element for each line would stall the page. */
const COLOURED_LINES = 2000;
const LINE_CLASSES: Record<string, string> = { "+": "added", "-": "removed", "@": "muted" };

export interface RunState {
  mode: Mode;
  isOver: boolean;
}

function stateOf(step: Step, { isOver }: RunState): State {
  return step.pending && !isOver ? "waiting" : step.result;
}

export function stepNode(step: Step, runState: RunState, onClick: () => void): HTMLElement {
  const state = stateOf(step, runState);
  const hasValue = step.type === "source" && state === "success" && step.value;
  const content = [
    h("small", {}, `${step.type} · ${step.kind}`),
    h("strong", {}, step.name),
    hasValue ? h("code", { class: "state success" }, hasValue.slice(0, 100)) : stateMark(state, runState.mode),
  ];
  // The lines say this to those who can see them.
  const needs = step.dependsOn.length > 0 ? `, after ${step.dependsOn.join(", ")}` : "";
  return button({ class: "node", title: step.name + needs, "data-key": labelOf(step) }, content, onClick);
}

export function stepDetails(step: Step, runState: RunState): HTMLElement {
  const { value, log, message, changes } = step;
  const block = (title: string, content: Child) =>
    h("figure", {}, h("figcaption", {}, title), h("pre", { class: "output", tabindex: "0" }, content));
  return h(
    "section",
    { class: "step", "aria-label": labelOf(step) },
    h(
      "header",
      {},
      h("h3", {}, step.name, h("small", {}, labelOf(step))),
      stateMark(stateOf(step, runState), runState.mode),
    ),
    step.error && notice("error", step.error),
    step.warnings.map((warning) => notice("warning", warning)),
    message && !step.warnings.includes(message) && h("p", { class: "message" }, message),
    value !== null && changes.length === 0 && block("Value", value || '""'),
    changes.map(({ file, diff }) => block(file, diffLines(diff))),
    log && block("Log", log),
  );
}

function diffLines(diff: string): Child {
  // The caption names the file already.
  const lines = diff.replace(/^--- .*\n\+\+\+ .*\n/, "").split(/(?<=\n)/);
  const coloured = lines
    .slice(0, COLOURED_LINES)
    .map((line) => h("span", { class: LINE_CLASSES[line.charAt(0)] }, line));
  return [coloured, lines.length > COLOURED_LINES && h("span", {}, lines.slice(COLOURED_LINES).join(""))];
}
