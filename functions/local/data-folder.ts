import { resolve } from "node:path";
import type { Environment } from "../../core/base/environment.ts";

/** Where `bumpline serve` keeps its data. */
export function dataFolder(env: Environment): string {
  return resolve(env.BUMPLINE_DATA || ".bumpline");
}
