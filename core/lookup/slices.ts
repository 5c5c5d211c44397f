import { createContext, Script } from "node:vm";
import { ParameterError } from "./parameters.ts";

/** How long one caller's work may keep the others waiting. */
export const SLICE_MS = 15;

/** The processor time that a caller's pattern may use. It grows with progress, so a long list is no reason to refuse. */
export interface CpuBudget {
  parameter: string;
  baseMs: number;
  perNameMs: number;
}

/** Runs `slice` until it says that `total` items are done, letting other callers in between. */
async function untilDone(total: number, slice: () => number, budget?: CpuBudget): Promise<void> {
  // Processor time rather than the clock: a busy machine must not turn a sound pattern into a refused one.
  let spentMs = 0;
  for (;;) {
    const before = process.cpuUsage();
    const done = slice();
    if (done >= total) return;
    const { user, system } = process.cpuUsage(before);
    spentMs += (user + system) / 1000;
    if (budget && spentMs > budget.baseMs + done * budget.perNameMs) {
      throw new ParameterError(budget.parameter, "takes too long to match these tags; simplify it");
    }
    await new Promise((resolve) => setImmediate(resolve));
  }
}

export function inSlices<Item>(items: readonly Item[], visit: (item: Item) => void, budget?: CpuBudget) {
  const batch = budget ? 1 : 256;
  let at = 0;
  const slice = () => {
    const end = performance.now() + SLICE_MS;
    do {
      for (const stop = Math.min(at + batch, items.length); at < stop; at++) visit(items[at] as Item);
    } while (at < items.length && performance.now() < end);
    return at;
  };
  return untilDone(items.length, slice, budget);
}

/** A JavaScript regular expression can backtrack for ever, and only `node:vm` can stop one part-way. */
export class GuardedRegex {
  readonly #regex: RegExp;
  readonly #parameter: string;
  readonly #script = new Script("work()");

  constructor(regex: RegExp, parameter: string) {
    this.#parameter = parameter;
    this.#regex = regex;
  }

  /** For each name, 1 if it matches. */
  async testAll(names: readonly string[]): Promise<Uint8Array> {
    const matches = new Uint8Array(names.length);
    let at = 0;
    const run = this.#stoppable(() => {
      for (; at < names.length; at++) matches[at] = Number(this.#regex.test(names[at] ?? ""));
    });
    const slice = () => {
      run();
      return at;
    };
    await untilDone(names.length, slice, { parameter: this.#parameter, baseMs: 150, perNameMs: 0.003 });
    return matches;
  }

  /** The matching names, or undefined when one slice is not enough to tell. */
  filterQuickly(names: readonly string[]): string[] | undefined {
    let matching: string[] | undefined;
    this.#stoppable(() => {
      matching = names.filter((name) => this.#regex.test(name));
    })();
    return matching;
  }

  #stoppable(work: () => void): () => void {
    const context = createContext({ work });
    return () => {
      try {
        this.#script.runInContext(context, { timeout: SLICE_MS });
      } catch (error) {
        // The timeout's error belongs to the other context, so it is no `Error` of this one.
        if (Reflect.get(Object(error), "code") !== "ERR_SCRIPT_EXECUTION_TIMEOUT") {
          throw new ParameterError(this.#parameter, "is too complex to match");
        }
      }
    };
  }
}
