import { setTimeout as sleep } from "node:timers/promises";

const REPORTER = `process.on("SIGUSR2", () => {
  gc();
  gc();
  const { heapUsed, external, rss } = process.memoryUsage();
  console.log("memory", heapUsed + external, rss);
});`;
const MB = 1024 * 1024;

/** Node's flags for a process whose memory `sample` can read. Resident size alone says more of the collector than of leaks. */
export const REPORTING = ["--expose-gc", "--import", `data:text/javascript,${encodeURIComponent(REPORTER)}`];

/** The megabytes that survive a full collection, and the resident size. */
export async function sample(service) {
  const seen = service.output().length;
  process.kill(service.pid, "SIGUSR2");
  for (let tries = 0; tries < 200; tries++) {
    const [, live, resident] = /memory (\d+) (\d+)\n/.exec(service.output().slice(seen)) ?? [];
    if (live) return { live: live / MB, resident: resident / MB };
    await sleep(50);
  }
  throw new Error("the service did not report its memory");
}

/** From the third quarter of the run to the last; in the first half, bounded caches are still filling. */
export function growth(samples, measure) {
  const mean = (part) => part.reduce((sum, one) => sum + one[measure], 0) / part.length;
  const quarter = Math.floor(samples.length / 4);
  return mean(samples.slice(-quarter)) - mean(samples.slice(-2 * quarter, -quarter));
}
