/** The functions of Dasel 2 and 3 that choose values. */
import type { Scanner } from "../scanner.ts";
import { comparing, constant, readFilter, relative } from "../tree/filter.ts";
import { computed, isCollection, type Node, numbered } from "../tree/node.ts";
import { everyChild, type Found, follow, indexed, named, type Step, type Test, where } from "../tree/steps.ts";

const COMMA = /\s*,\s*/y;
const ARGUMENT = /(?:\\.|[^,)\\])*/sy;
const COMPARISONS = new Map([
  ["equal", "=="],
  ["moreThan", ">"],
  ["lessThan", "<"],
]);

const listOf = (nodes: Node[]) => computed("list", "", numbered(nodes));

function deriving(derive: (found: Found) => Node): Step {
  return (found) => found.map((parent) => ({ node: derive(parent), name: parent.name, parent }));
}

/** Gathers all results into one list. */
export const collect: Step = (found) => [{ node: listOf(found.map(({ node }) => node)), name: "" }];

export const length = deriving(({ node }) =>
  computed("number", String(isCollection(node) ? node.children.length : node.text.length)),
);

export const names = deriving(({ node }) => listOf(node.children.map(([name]) => computed("string", name))));

const WITHOUT_ARGUMENTS = new Map<string, Step[]>([
  ["all", [everyChild]],
  ["first", [indexed(0)]],
  ["last", [indexed(-1)]],
  ["this", []],
  ["len", [length]],
  ["keys", [names]],
  ["key", [deriving(({ name }) => computed("string", name))]],
  ["count", [collect, length]],
  ["merge", [collect]],
  ["parent", [(found) => found.flatMap(({ parent }) => parent ?? [])]],
  ["reverse", [deriving(({ node }) => listOf(node.children.map(([, item]) => item).reverse()))]],
]);

export function readFunction(scanner: Scanner, isV3: boolean, readPath: () => Step[]): Step[] {
  const [, name = ""] = scanner.expect(/(\w+)\(\s*/y, "a function");
  const steps = readCall(name);
  scanner.expect(/\s*\)/y, '")"');
  return steps;

  function readCall(name: string): Step[] {
    if (name === "filter" && isV3) return [everyChild, where(readFilter(scanner, () => relative(readPath()))), collect];
    if (name === "filter" || name === "filterOr") return [where(readTests(name === "filter" ? "every" : "some"))];
    if (name === "property" || name === "get") return [named(...several(argument))];
    if (name === "index") return [indexed(...several(() => Number(scanner.expect(/-?\d+/y, "an index")[0])))];
    if (name === "map") return [everyChild, ...readPath(), collect];
    const steps = WITHOUT_ARGUMENTS.get(name) ?? scanner.fail(`the function ${name}() is not supported`);
    return isV3 ? [...readPath(), ...steps] : steps;
  }

  function several<T>(read: () => T): T[] {
    const items = [read()];
    while (scanner.take(COMMA)) items.push(read());
    return items;
  }

  function argument(): string {
    return scanner.quoted() ?? scanner.expect(ARGUMENT, "a value")[0].replace(/\\(.)/gs, "$1");
  }

  function readTests(mode: "every" | "some"): Test {
    const tests = several(readTest);
    return (found, search) => tests[mode]((test) => test(found, search));
  }

  function readTest(): Test {
    const name = scanner.take(/(equal|moreThan|lessThan|not|and|or)\(/y)?.[1];
    if (name === undefined) {
      const path = readPath();
      return (found, search) => follow(path, found, search).some(({ node }) => isTruthy(node));
    }
    const operator = COMPARISONS.get(name);
    const test = operator ? readComparison(operator) : readTests(name === "and" ? "every" : "some");
    scanner.expect(/\)/y, '")"');
    return name === "not" ? (found, search) => !test(found, search) : test;
  }

  function readComparison(operator: string): Test {
    const tests = several(() => {
      const left = relative(readPath());
      scanner.expect(COMMA, '","');
      return comparing(left, operator, constant("string", argument()));
    });
    return (found, search) => tests.every((test) => test(found, search));
  }
}

function isTruthy(node: Node): boolean {
  return isCollection(node) ? node.children.length > 0 : node.type !== "null" && !/^(|0|false|no)$/i.test(node.text);
}
