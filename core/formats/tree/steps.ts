/** The steps that YAML keys and Dasel selectors are both made of. Each leads from some nodes to others. */
import { invalid } from "../../base/errors.ts";
import type { Child, Node } from "./node.ts";

const BASE_VISITS = 1_000_000;
const VISITS_PER_CHARACTER = 4;

/** A node, and the way that led to it. */
export interface Found {
  node: Node;
  name: string;
  parent?: Found;
}

export type RegexTest = (pattern: string, text: string) => boolean;

export interface Search {
  root: Found;
  matches: RegexTest | undefined;
  /** Counts work, since aliases can make a small file stand for a huge tree. */
  visit(count: number): void;
}

export type Step = (found: Found[], search: Search) => Found[];
export type Test = (found: Found, search: Search) => boolean;

/** Gives a function that throws once the work passes the limit for a file of this length. */
export function visitCounter(length: number): Search["visit"] {
  const limit = BASE_VISITS + length * VISITS_PER_CHARACTER;
  let visits = 0;
  return (count) => {
    visits += count;
    if (visits > limit) throw invalid(`aliases or wildcards expand past the limit of ${limit} values`);
  };
}

export function follow(steps: readonly Step[], from: Found, search: Search): Found[] {
  return steps.reduce((found, step) => step(found, search), [from]);
}

export function select(root: Node, steps: readonly Step[], visit: Search["visit"], matches?: RegexTest): Found[] {
  const start = { node: root, name: "" };
  return follow(steps, start, { root: start, visit, matches });
}

function among(choose: (node: Node) => readonly Child[]): Step {
  return (found, search) =>
    found.flatMap((parent) => {
      search.visit(parent.node.children.length + 1);
      return choose(parent.node).map(([name, node]) => ({ node, name, parent }));
    });
}

export const everyChild: Step = among((node) => node.children);

export function named(...names: string[]): Step {
  return among((node) => names.flatMap((wanted) => node.children.filter(([name]) => name === wanted)));
}

/** Negative positions count from the end. */
export function indexed(...positions: number[]): Step {
  return among(({ type, children }) =>
    type === "list" ? positions.map((position) => children.at(position)).filter((child) => child !== undefined) : [],
  );
}

/** Python's slices: `to` is left out, and a negative stride walks backwards. */
export function sliced(from: number | undefined, to: number | undefined, stride = 1): Step {
  const mirror = (position: number | undefined) => (position === undefined ? undefined : -position - 1);
  return among(({ type, children }) => {
    if (type !== "list") return [];
    const run = stride > 0 ? children.slice(from, to) : children.toReversed().slice(mirror(from), mirror(to));
    return run.filter((_, index) => index % stride === 0);
  });
}

/** Each node and all below it, in the file's order. */
export const descendants: Step = (found, search) => {
  const all: Found[] = [];
  const pending = found.toReversed();
  for (let next = pending.pop(); next; next = pending.pop()) {
    all.push(next);
    for (const child of everyChild([next], search).reverse()) pending.push(child);
  }
  return all;
};

export function where(test: Test): Step {
  return (found, search) => found.filter((candidate) => test(candidate, search));
}

/** Tests the items of a list, and any other value itself. */
export function itemsWhere(test: Test): Step {
  return (found, search) =>
    found
      .flatMap((one) => (one.node.type === "list" ? everyChild([one], search) : [one]))
      .filter((candidate) => test(candidate, search));
}
