import { invalid } from "../../base/errors.ts";
import { formatValue } from "../go/print.ts";
import { checkDepth } from "../limits.ts";
import { type Dict, deepCopy, isNil, isTrue, sortedEntries, type Value } from "../values.ts";
import { anything, dict, type FunctionGroup, fn, shallow, text, variadic } from "./define.ts";

function make(args: Value[]): Dict {
  const made: Dict = new Map();
  for (let at = 0; at < args.length; at += 2) {
    const key = args[at];
    if (Array.isArray(key) || key instanceof Map) throw invalid("a key cannot be a list or a map");
    made.set(formatValue(key), at + 1 < args.length ? args[at + 1] : "");
  }
  return made;
}

/** Without `overwrites`, only what is missing or empty is taken from `source`. */
function merge(target: Dict, source: Dict, overwrites: boolean, depth = 0): Dict {
  checkDepth(depth);
  for (const [key, value] of source) {
    const old = target.get(key);
    if (old instanceof Map && value instanceof Map) merge(old, value, overwrites, depth + 1);
    else if (overwrites || (!isTrue(old) && !isNil(value))) target.set(key, value);
  }
  return target;
}

function dig(args: Value[]): Value {
  if (args.length < 3) throw invalid("it takes keys, a default and a map");
  let found = args.at(-1);
  for (const key of args.slice(0, -2)) {
    if (!dict(found).has(text(key))) return args.at(-2);
    found = dict(found).get(text(key));
  }
  return found;
}

const merger = (overwrites: boolean) =>
  variadic([dict], dict, (target, sources) =>
    sources.reduce((into, source) => merge(into, source, overwrites), target),
  );
const choose = (keeps: boolean) =>
  variadic([dict], text, (from, keys) => {
    const named = new Set(keys);
    return new Map([...from].filter(([key]) => named.has(key) === keeps));
  });

export const dicts: FunctionGroup = {
  dict: shallow(variadic([], anything, make), (at) => at % 2 === 0),
  get: shallow(fn([dict, text], (from, key) => (from.has(key) ? from.get(key) : ""))),
  set: shallow(
    fn([dict, text, anything], (into, key, value) => into.set(key, value)),
    (at) => at < 2,
  ),
  unset: shallow(
    fn([dict, text], (from, key) => {
      from.delete(key);
      return from;
    }),
  ),
  hasKey: shallow(fn([dict, text], (from, key) => from.has(key))),
  pluck: shallow(variadic([text], dict, (key, all) => all.filter((one) => one.has(key)).map((one) => one.get(key)))),
  dig: shallow(variadic([], anything, dig)),
  // Go's order is random, so any order is compatible; a sorted one gives the same manifest every time.
  keys: variadic([], dict, (all) => all.flatMap((one) => sortedEntries(one).map(([key]) => key))),
  values: fn([dict], (from) => sortedEntries(from).map(([, value]) => value)),
  pick: choose(true),
  omit: choose(false),
  merge: merger(false),
  mergeOverwrite: merger(true),
  deepCopy: fn([anything], deepCopy),
};
