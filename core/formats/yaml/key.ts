/** One syntax for both of Updatecli's engines: JSONPath, plus `a.b`, `a\.b` and `.'a.b'`. */
import { Scanner } from "../scanner.ts";
import { type Operand, readFilter, relative } from "../tree/filter.ts";
import { descendants, everyChild, indexed, itemsWhere, named, type Step, sliced } from "../tree/steps.ts";

const NAME = /(?:\\.|[^.[\]\\])+/sy;
const NAME_IN_FILTER = /(?:\\.|[^.[\]\\\s()=!<>&|])+/sy;

export function parseKey(key: string): Step[] {
  const scanner = new Scanner(key);
  if (key === "") scanner.fail("expected a key");
  // Older documentation writes `.$jobs` for `$.jobs`.
  const hasRoot = scanner.take(/\.?\$(?=[.[]|$)/y);
  if (!hasRoot) scanner.take(/\.\$/y);
  const first = hasRoot || scanner.sees(/[.[]/y) ? [] : [readName(scanner, NAME)];
  const steps = [...first, ...readSteps(scanner, NAME)];
  if (!scanner.done) scanner.fail('expected "." or "["');
  return steps;
}

function readSteps(scanner: Scanner, name: RegExp): Step[] {
  const steps: Step[] = [];
  for (;;) {
    const dots = scanner.take(/\.\.?/y)?.[0];
    if (dots === "..") steps.push(descendants);
    if (scanner.take(/\[\s*/y)) {
      steps.push(readBracket(scanner));
      scanner.expect(/\s*\]/y, '"]"');
    } else if (dots) steps.push(readName(scanner, name));
    else return steps;
  }
}

function readName(scanner: Scanner, pattern: RegExp): Step {
  const quoted = scanner.quoted();
  if (quoted !== undefined) return named(quoted);
  if (scanner.sees(/["']/y)) scanner.fail("a quote is not closed");
  const [name] = scanner.expect(pattern, "a name");
  return name === "*" ? everyChild : named(name.replace(/\\([.[\]\\*])/g, "$1"));
}

function readBracket(scanner: Scanner): Step {
  if (scanner.take(/\*/y)) return everyChild;
  if (scanner.take(/\?/y)) return itemsWhere(readFilter(scanner, readOperand));
  const slice = scanner.take(/(-?\d+)?\s*:\s*(-?\d+)?(?:\s*:\s*(-?[1-9]\d*)?)?/y);
  if (slice) {
    const [from, to, stride] = slice.slice(1).map((part) => (part === undefined ? undefined : Number(part)));
    return sliced(from, to, stride);
  }
  const positions = scanner.take(/-?\d+(\s*,\s*-?\d+)*/y);
  if (positions) return indexed(...positions[0].split(",").map(Number));
  const names: string[] = [];
  do names.push(scanner.quoted() ?? scanner.fail("expected an index, a quoted name, * or a filter"));
  while (scanner.take(/\s*,\s*/y));
  return named(...names);
}

function readOperand(scanner: Scanner): Operand {
  const [origin] = scanner.expect(/[@$]/y, "@, $, a number or a quoted text");
  const operand = relative(readSteps(scanner, NAME_IN_FILTER));
  return origin === "@" ? operand : (_, search) => operand(search.root, search);
}
