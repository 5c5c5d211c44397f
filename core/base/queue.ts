export type Queue = <T>(work: () => Promise<T>) => Promise<T>;

/** Work takes turns, in the order in which it was asked for. A failure holds up nobody. */
export function createQueue(): Queue {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = last.then(work);
    last = result.catch(() => {});
    return result;
  };
}
