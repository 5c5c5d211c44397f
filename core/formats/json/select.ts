import { printNode } from "../dasel/print.ts";
import { type Engine, parseSelector } from "../dasel/selector.ts";
import { select, visitCounter } from "../tree/steps.ts";
import { json } from "./parse.ts";

/** Every value that a Dasel selector finds; none when the key is missing. */
export function selectJson(text: string, selector: string, engine: Engine): string[] {
  const found = select(json.parse(text), parseSelector(selector, engine), visitCounter(text.length));
  return found.map(({ node }) => printNode(node));
}
