export const LATE = Symbol("late");

/** Gives `LATE` when `work` has not settled in time. The work goes on. */
export function within<T>(ms: number, work: Promise<T>): Promise<T | typeof LATE> {
  if (!Number.isFinite(ms)) return work;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, Math.max(ms, 0), LATE);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/**
 * Gives `fallback` for work that takes longer than `ms`. It is for work that is nearly always done at once, where a timer
 * would cost more than the work: only what is still open at the end of a turn of the event loop gets one.
 */
export function sharedTimeLimit<T>(ms: number, fallback: T): (work: Promise<T>) => Promise<T> {
  let started: { isDone: boolean; resolve(value: T): void }[] = [];

  function timeOpenWork() {
    const open = started.filter(({ isDone }) => !isDone);
    started = [];
    for (const { resolve } of open) setTimeout(resolve, ms, fallback).unref();
  }

  return (work) =>
    new Promise((resolve, reject) => {
      const state = { isDone: false, resolve };
      if (started.push(state) === 1) setImmediate(timeOpenWork);
      work.then((value) => {
        state.isDone = true;
        resolve(value);
      }, reject);
    });
}
