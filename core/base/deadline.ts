export const LATE = Symbol("late");

/** Gives `LATE` when `work` has not settled in time. The work goes on. */
export function within<T>(ms: number, work: Promise<T>): Promise<T | typeof LATE> {
  if (!Number.isFinite(ms)) return work;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, Math.max(ms, 0), LATE);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
