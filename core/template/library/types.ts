/** Defaults, tests of type, and failing. */
import { invalid } from "../../base/errors.ts";
import { isTrue, kindOf, typeOf } from "../values.ts";
import { anything, type FunctionGroup, flag, fn, shallow, text, variadic } from "./define.ts";
import { identity } from "./lists.ts";

export const types: FunctionGroup = {
  default: shallow(
    variadic([anything], anything, (fallback, [given]) => (isTrue(given) ? given : fallback)),
    (at) => at > 0,
  ),
  empty: shallow(fn([anything], (value) => !isTrue(value))),
  coalesce: shallow(variadic([], anything, (all) => all.find(isTrue))),
  all: shallow(variadic([], anything, (all) => all.every(isTrue))),
  any: shallow(variadic([], anything, (all) => all.some(isTrue))),
  ternary: shallow(
    fn([anything, anything, flag], (yes, no, holds) => (holds ? yes : no)),
    (at) => at === 2,
  ),
  typeOf: shallow(fn([anything], typeOf)),
  typeIs: shallow(fn([text, anything], (type, value) => typeOf(value) === type)),
  typeIsLike: shallow(fn([text, anything], (type, value) => [type, `*${type}`].includes(typeOf(value)))),
  kindOf: shallow(fn([anything], kindOf)),
  kindIs: shallow(fn([text, anything], (kind, value) => kindOf(value) === kind)),
  deepEqual: fn([identity, identity], (a, b) => a === b),
  fail: fn([text], (message) => {
    throw invalid(message);
  }),
};
