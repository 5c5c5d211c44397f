import { h } from "../dom.ts";
import { layersOf, type Slot } from "./layers.ts";
import type { Step } from "./parts.ts";

const SVG = "http://www.w3.org/2000/svg";

/** The style sheet places the steps, across or downwards, and the lines follow from where they end up. */
export function graph(steps: Step[], nodeFor: (step: Step) => HTMLElement): HTMLElement {
  const elements = new Map<Slot<Step>, HTMLElement>();
  const layers = layersOf(steps).map((layer) => {
    const slots = layer.map((slot) => {
      const element = slot.step ? nodeFor(slot.step) : h("span", { class: "passage" });
      elements.set(slot, element);
      return element;
    });
    return h("div", { class: "layer" }, slots);
  });
  const [picture, lines] = [document.createElementNS(SVG, "svg"), document.createElementNS(SVG, "path")];
  picture.setAttribute("aria-hidden", "true");
  picture.append(lines);
  const canvas = h("div", { class: "layers" }, picture, layers);

  const observer = new ResizeObserver(() => {
    if (!canvas.isConnected) return observer.disconnect();
    const isAcross = getComputedStyle(canvas).flexDirection === "row";
    const curves = [...elements].flatMap(([slot, to]) =>
      slot.parents.map((parent) => curve(elements.get(parent) ?? to, to, isAcross, !slot.step)),
    );
    lines.setAttribute("d", curves.join(""));
  });
  observer.observe(canvas);
  return h("div", { class: "graph", role: "group", "aria-label": "Steps" }, canvas);
}

/** The middles of the two sides where lines come in and go out, along and across the flow. */
function portsOf(
  { offsetLeft: x, offsetTop: y, offsetWidth: width, offsetHeight: height }: HTMLElement,
  isAcross: boolean,
) {
  return isAcross
    ? { start: x, end: x + width, middle: y + height / 2 }
    : { start: y, end: y + height, middle: x + width / 2 };
}

function curve(from: HTMLElement, to: HTMLElement, isAcross: boolean, passesThrough: boolean): string {
  const [a, b] = [portsOf(from, isAcross), portsOf(to, isAcross)];
  const at = (along: number, across: number) => (isAcross ? `${along} ${across}` : `${across} ${along}`);
  const bend = (a.end + b.start) / 2;
  const arrow = `M${at(b.start - 5, b.middle - 4)}L${at(b.start - 1, b.middle)} ${at(b.start - 5, b.middle + 4)}`;
  const line = `M${at(a.end, a.middle)}C${at(bend, a.middle)} ${at(bend - 6, b.middle)} ${at(b.start - 6, b.middle)}`;
  return `${line}L${at(passesThrough ? b.end : b.start, b.middle)}${passesThrough ? "" : arrow}`;
}
