import { labelOf, type Pipeline } from "../../../core/model/pipeline.ts";

export type GraphLanguage = "dot" | "mermaid";

const LANGUAGES = {
  dot: {
    start: "digraph {",
    node: (id: string, text: string) => `${id} [shape=box, label=${JSON.stringify(text)}]`,
    arrow: "->",
    end: ["}"],
  },
  mermaid: {
    start: "flowchart TD",
    node: (id: string, text: string) =>
      `${id}["${text.replace(/[^\w ().:/-]/gu, (char) => `#${char.codePointAt(0)};`)}"]`,
    arrow: "-->",
    end: [],
  },
};

/** A pipeline's steps, with an arrow from each to those that wait for it. */
export function drawGraph({ steps }: Pipeline, language: GraphLanguage): string {
  const { start, node, arrow, end } = LANGUAGES[language];
  const ids = new Map(steps.map((step, at) => [labelOf(step), `step${at}`]));
  const lines = steps.flatMap((step, at) => [
    node(`step${at}`, `${step.type} ${step.id} (${step.kind})`),
    ...step.dependsOn.map((needed) => `${ids.get(labelOf(needed))} ${arrow} step${at}`),
  ]);
  return [start, ...lines.map((line) => `  ${line}`), ...end, ""].join("\n");
}
