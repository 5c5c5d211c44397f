/** Conditions such as `@.name == 'web' && @.port > 80`. */
import type { Scanner } from "../scanner.ts";
import { computed, isCollection, type Node } from "./node.ts";
import { type Found, follow, type Search, type Step, type Test } from "./steps.ts";

export type Operand = (found: Found, search: Search) => Node[];

/** Reads a path in the selector's own syntax. */
type ReadPath = (scanner: Scanner) => Operand;

const SPACE = /\s*/y;

export function relative(steps: readonly Step[]): Operand {
  return (found, search) => follow(steps, found, search).map(({ node }) => node);
}

export function constant(type: Node["type"], text: string): Operand {
  return () => [computed(type, text)];
}

/** Two numbers compare by size, and anything else by its text. */
export function comparing(left: Operand, operator: string, right: Operand): Test {
  function holds(a: Node, b: Node): boolean {
    if (isCollection(a) || isCollection(b)) return operator === "!=";
    const numeric = !Number.isNaN(Number(a.text) - Number(b.text)) && a.text !== "" && b.text !== "";
    const bySize = numeric && (/[<>]/.test(operator) || (a.type === "number" && b.type === "number"));
    const [x, y] = bySize ? [Number(a.text), Number(b.text)] : [a.text, b.text];
    if (x === y || (a.type === "null" && b.type === "null")) return operator !== "!=" && operator.endsWith("=");
    return operator === "!=" || operator.startsWith(x < y ? "<" : ">");
  }
  return (found, search) => {
    const [lefts, rights] = [left(found, search), right(found, search)];
    search.visit(lefts.length * rights.length);
    return lefts.length > 0 && rights.length > 0 && lefts.every((a) => rights.every((b) => holds(a, b)));
  };
}

export function readLiteral(scanner: Scanner): Node | undefined {
  const text = scanner.quoted();
  if (text !== undefined) return computed("string", text);
  const number = scanner.take(/-?\d+(\.\d+)?([eE][-+]?\d+)?/y);
  if (number) return computed("number", number[0]);
  const word = scanner.take(/(true|false|null)\b/y)?.[0];
  return word === undefined ? undefined : computed(word === "null" ? "null" : "boolean", word);
}

export function readFilter(scanner: Scanner, readPath: ReadPath): Test {
  function either(): Test {
    const tests = [both()];
    while (scanner.take(/\s*\|\|/y)) tests.push(both());
    return (found, search) => tests.some((test) => test(found, search));
  }

  function both(): Test {
    const tests = [single()];
    while (scanner.take(/\s*&&/y)) tests.push(single());
    return (found, search) => tests.every((test) => test(found, search));
  }

  function single(): Test {
    if (scanner.take(/\s*!/y)) {
      const test = single();
      return (found, search) => !test(found, search);
    }
    // Dasel's `(a ?? "b")` is an operand.
    if (scanner.take(/\s*\((?![^=<>()]*\?\?)/y)) {
      const test = either();
      scanner.expect(/\s*\)/y, '")"');
      return test;
    }
    const left = operand();
    const sign = scanner.take(/\s*([=!])~\s*/y)?.[1];
    if (sign) return matching(left, sign === "=");
    const operator = scanner.take(/\s*([=!<>]=|[<>])/y)?.[1];
    if (operator) return comparing(left, operator, operand());
    return (found, search) => left(found, search).some((node) => node.start >= 0 || node.text === "true");
  }

  function matching(left: Operand, wanted: boolean): Test {
    const slashed = scanner.take(/r?\/((?:[^/\\]|\\.)*)\//y)?.[1];
    scanner.take(/r(?=["'])/y);
    const pattern = slashed ?? scanner.quoted() ?? scanner.fail("expected a /regular expression/");
    return (found, search) => {
      const matches = search.matches ?? scanner.fail("regular expressions cannot be used here");
      return left(found, search).some((node) => !isCollection(node) && matches(pattern, node.text) === wanted);
    };
  }

  function operand(): Operand {
    scanner.take(SPACE);
    const literal = readLiteral(scanner);
    return literal ? () => [literal] : readPath(scanner);
  }

  return either();
}
