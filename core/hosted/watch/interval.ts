import type { Environment } from "../../base/environment.ts";
import { invalid } from "../../base/errors.ts";

const DEFAULT_SECONDS = 300;
const MAX_SECONDS = 7 * 86_400;

export function watchIntervalMs(env: Environment): number {
  const given = env.BUMPLINE_WATCH_INTERVAL?.trim() || String(DEFAULT_SECONDS);
  const seconds = /^\d+(\.\d+)?$/.test(given) ? Number(given) : 0;
  if (seconds >= 0.1 && seconds <= MAX_SECONDS) return seconds * 1000;
  throw invalid(`BUMPLINE_WATCH_INTERVAL must be a number of seconds from 0.1 to ${MAX_SECONDS}, not "${given}"`);
}
