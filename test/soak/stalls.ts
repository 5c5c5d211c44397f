const TICK_MS = 20;

/** Gives the milliseconds for which this process has been held up so far. Adding a tag blocks it, and that is not the service's time. */
export function watchStalls() {
  let [total, last] = [0, Date.now()];
  const read = () => {
    const now = Date.now();
    total += Math.max(0, now - last - TICK_MS);
    last = now;
    return total;
  };
  setInterval(read, TICK_MS).unref();
  return read;
}
