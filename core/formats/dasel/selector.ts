/** Dasel's selectors. Its three versions seldom clash, so one parser reads them all. */
import { Scanner } from "../scanner.ts";
import { comparing, constant, readLiteral, relative } from "../tree/filter.ts";
import {
  descendants,
  everyChild,
  follow,
  indexed,
  itemsWhere,
  named,
  type Step,
  sliced,
  type Test,
  where,
} from "../tree/steps.ts";
import { collect, length, names, readFunction } from "./functions.ts";

export const ENGINES = ["dasel/v1", "dasel/v2", "dasel/v3", "dasel"] as const;
export type Engine = (typeof ENGINES)[number];

const NAME = /(?:\\.|[^.[(\\])+/sy;
const INNER_NAME = /(?:\\.|[^.[\]()\\,\s=!<>&|?]|\?(?!\?))+/sy;

export function parseSelector(selector: string, engine: Engine): Step[] {
  const scanner = new Scanner(selector);
  if (selector === "") scanner.fail("expected a key");
  const steps = readAlternatives(scanner, engine, isV3(engine) && selector.includes("??") ? INNER_NAME : NAME);
  if (!scanner.done) scanner.fail('expected "."');
  // Version 2 writes by version 1's rules, so it reaches an empty key too.
  return engine === "dasel/v2" && selector.includes("..")
    ? [firstFinding(steps, parseSelector(selector, "dasel/v1"))]
    : steps;
}

/** The names of a selector that is nothing but names, such as `a.b\.c`. */
export function plainPath(selector: string): string[] | undefined {
  if (/[[(]|(?<!\\)\.\./.test(selector)) return undefined;
  return selector.match(/(?:\\.|[^.\\])+/gs)?.map(unescaped);
}

const isV3 = (engine: Engine) => engine === "dasel/v3" || engine === "dasel";
const unescaped = (name: string) => name.replace(/\\(.)/gs, "$1");

/** Version 3's `a ?? b ?? "text"`: the first that finds a value other than null. */
function readAlternatives(scanner: Scanner, engine: Engine, name: RegExp): Step[] {
  const first = readSteps(scanner, engine, name);
  if (!isV3(engine) || !scanner.take(/\s*\?\?\s*/y)) return first;
  const literal = readLiteral(scanner);
  const rest: Step[] = literal ? [() => [{ node: literal, name: "" }]] : readAlternatives(scanner, engine, name);
  return [firstFinding(first, rest)];
}

function firstFinding(steps: Step[], fallback: Step[]): Step {
  return (found, search) =>
    found.flatMap((one) => {
      const results = follow(steps, one, search).filter(({ node }) => node.type !== "null");
      return results.length > 0 ? results : follow(fallback, one, search);
    });
}

function readSteps(scanner: Scanner, engine: Engine, name: RegExp): Step[] {
  const inner = () => readAlternatives(scanner, engine, INNER_NAME);
  const steps: Step[] = [];
  for (let startsPart = true; ; ) {
    if (scanner.take(/\.\.\./y)) steps.push(everyChild);
    else if (scanner.take(/\./y)) {
      // `a..b` is any depth in version 3, `a.b` in version 2, and in version 1 an empty key, as in package-lock.json.
      if (isV3(engine) && scanner.take(/\./y)) {
        steps.push(descendants, named(unescaped(scanner.expect(name, "a name")[0])), collect);
        startsPart = false;
        continue;
      }
      if (engine === "dasel/v1" && scanner.sees(/\./y)) steps.push(named(""));
      startsPart = true;
      continue;
    } else if (scanner.take(/\[/y)) {
      steps.push(...readBracket(scanner, engine));
      scanner.expect(/\]/y, '"]"');
    } else if (isV3(engine) && startsPart && scanner.take(/\(\s*(?=[^=<>()]*\?\?)/y)) {
      steps.push(...inner());
      scanner.expect(/\s*\)/y, '")"');
    } else if (scanner.sees(/\(/y)) steps.push(...readConditions(scanner, inner));
    else if (!startsPart) return steps;
    else if (scanner.sees(/\w+\(/y)) steps.push(...readFunction(scanner, isV3(engine), inner));
    else if (!scanner.take(/\$(this|root)\b/y)) {
      const word = scanner.take(name)?.[0];
      if (word === undefined) return steps;
      if (word === "-" && engine === "dasel/v1") steps.push(names, everyChild);
      else steps.push(named(unescaped(engine === "dasel/v2" ? word.replace(/\?$/, "") : word)));
    }
    startsPart = false;
  }
}

function readBracket(scanner: Scanner, engine: Engine): Step[] {
  if (scanner.take(/\*/y)) return [everyChild];
  if (scanner.take(/#/y)) return [length];
  const range = scanner.take(/(\d*):(\d*)/y);
  // Dasel's ranges include their end.
  if (range) return [sliced(Number(range[1]), range[2] ? Number(range[2]) + 1 : undefined), collect];
  const name = scanner.quoted();
  if (name !== undefined) return [named(name)];
  const fromEnd = engine === "dasel/v1" ? null : scanner.take(/len\(\$this\)\s*-\s*(\d+)/y);
  return [indexed(fromEnd ? -Number(fromEnd[1]) : Number(scanner.expect(/-?\d+/y, "an index or *")[0]))];
}

/** Version 1's `(name=web)(port>80)`, and `(?:name=web)`, which looks at every depth. */
function readConditions(scanner: Scanner, inner: () => Step[]): Step[] {
  const searches = scanner.sees(/\(\?:/y);
  const tests: Test[] = [];
  while (scanner.take(/\((\?:)?/y)) {
    const subject = scanner.take(/(-|keyValue)(?=[=!<>])/y)
      ? undefined
      : scanner.take(/value(?=[=!<>])/y)
        ? []
        : inner();
    const [operator] = scanner.expect(/[!<>]?=|[<>]/y, "a comparison");
    const [, text = ""] = scanner.expect(/((?:\\.|[^)\\])*)\)/y, '")"');
    const wanted = constant("string", unescaped(text));
    const left: ReturnType<typeof relative> = subject
      ? relative(subject)
      : (found, search) => constant("string", found.name)(found, search);
    tests.push(comparing(left, operator, wanted));
  }
  const test: Test = (found, search) => tests.every((one) => one(found, search));
  return searches ? [descendants, where(test)] : [itemsWhere(test)];
}
