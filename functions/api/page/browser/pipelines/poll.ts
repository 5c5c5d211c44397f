import { ApiError } from "../api.ts";
import { fill, h, notice } from "../dom.ts";
import { capitalised } from "../format.ts";

export const BUSY_MS = 700;
export const IDLE_MS = 10_000;
const RETRY_MS = 3000;

/**
 * Calls `refresh` until it gives no time to wait. It rests while the tab is hidden, and outlasts faults that may pass.
 * Gives the element in which a fault shows.
 */
export function poll(signal: AbortSignal, refresh: () => Promise<number | undefined>, isFirst = true): HTMLElement {
  const status = h("div", {}, isFirst && h("p", { class: "empty" }, "Loading…"));
  let shown: string | undefined;

  async function tick(): Promise<void> {
    if (signal.aborted) return;
    let wait: number | undefined;
    try {
      wait = await refresh();
      shown = undefined;
      fill(status);
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof ApiError)) throw error;
      if (error.status === 0 || error.status === 429 || error.status >= 500) wait = RETRY_MS;
      // An alert that is drawn again is spoken again.
      if (shown !== error.message)
        fill(status, notice("error", capitalised(error.message), !!wait && " Trying again…"));
      shown = error.message;
    }
    if (wait !== undefined) setTimeout(tickWhenSeen, wait);
  }

  function tickWhenSeen(): void {
    if (document.hidden) document.addEventListener("visibilitychange", tick, { once: true, signal });
    else tick();
  }

  tick();
  return status;
}
