import { createHook } from "node:async_hooks";

const kept: object[] = [];

/**
 * While a server idles, Node 20's V8 collects the shapes of the objects that `process.nextTick` makes, and from then on makes
 * each one slowly. That costs every later request a quarter of its speed. One such object that stays alive keeps the shapes.
 */
export function keepNextTickFast(): void {
  const hook = createHook({ init: (_id, _type, _trigger, resource) => kept.push(resource) }).enable();
  process.nextTick(() => {});
  hook.disable();
}
