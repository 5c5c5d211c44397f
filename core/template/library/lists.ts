import { invalid } from "../../base/errors.ts";
import { formatValue } from "../go/print.ts";
import { isNil, isTrue, typeOf, type Value } from "../values.ts";
import { anything, type FunctionGroup, fn, list, shallow, variadic, whole } from "./define.ts";

/** Equal for values that Go's `DeepEqual` finds equal, so that a set can stand in for comparing every pair. */
export function identity(value: Value): string {
  return formatValue(value, (leaf) => typeOf(leaf) + JSON.stringify(formatValue(leaf)));
}

function chunk(size: number, items: Value[]): Value {
  if (size < 1) throw invalid("the size must be at least 1");
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

const make = shallow(
  variadic([], anything, (items) => items),
  () => false,
);
const append = shallow(
  fn([list, anything], (items, item) => [...items, item]),
  (at) => at === 0,
);

export const lists: FunctionGroup = {
  list: make,
  tuple: make,
  append,
  push: append,
  prepend: shallow(
    fn([list, anything], (items, item) => [item, ...items]),
    (at) => at === 0,
  ),
  concat: variadic([], list, (all) => all.flat()),
  first: shallow(fn([list], (items) => items[0])),
  last: shallow(fn([list], (items) => items.at(-1))),
  rest: shallow(fn([list], (items) => items.slice(1))),
  initial: shallow(fn([list], (items) => items.slice(0, -1))),
  reverse: shallow(fn([list], (items) => items.toReversed())),
  chunk: shallow(fn([whole, list], chunk)),
  compact: fn([list], (items) => items.filter(isTrue)),
  uniq: fn([list], (items) => [...new Map(items.map((item) => [identity(item), item])).values()]),
  without: variadic([list], identity, (items, unwanted) => {
    const dropped = new Set(unwanted);
    return items.filter((item) => !dropped.has(identity(item)));
  }),
  has: fn(
    [identity, anything],
    (wanted, items) => !isNil(items) && list(items).some((one) => identity(one) === wanted),
  ),
};
