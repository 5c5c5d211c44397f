/** `discover` and `outdated`. Each gives the exit code. */

import { type DependencyList, listDependencies } from "../library/folder/dependencies.ts";
import { printDiscovered, printOutdated } from "./render/dependencies.ts";
import { printJson, printLine, stderr, stdout } from "./render/output.ts";
import { formatProblem } from "./render/report.ts";
import { openTerminal } from "./render/terminal.ts";

export interface DependencyFlags {
  crawlers?: string[];
  json?: boolean;
  all?: boolean;
  exitCode?: boolean;
}

export const NOTHING_FOUND =
  "no dependencies were found in this folder; `bumpline init REPOSITORY FILE` follows a version in any file";

async function list({ crawlers, json }: DependencyFlags, lookUp: boolean): Promise<DependencyList> {
  const errors = openTerminal(stderr);
  // An interrupted run would leave its status in front of the prompt.
  process.once("exit", () => errors.status(""));
  errors.status("reading files");
  const onProgress = (done: number, total: number) => errors.status(`looking up versions: ${done} of ${total}`);
  const request = { folder: process.cwd(), env: process.env, crawlers, lookUp, onProgress };
  const found = await listDependencies(request).finally(() => errors.status(""));
  for (const problem of found.problems) errors.print(formatProblem(problem, errors));
  if (json) printJson(found);
  else if (found.dependencies.length === 0) printLine(NOTHING_FOUND);
  return found;
}

export async function discover(flags: DependencyFlags): Promise<number> {
  const { dependencies } = await list(flags, false);
  if (!flags.json && dependencies.length > 0) printDiscovered(dependencies, openTerminal(stdout));
  return 0;
}

export async function outdated(flags: DependencyFlags): Promise<number> {
  const { dependencies } = await list(flags, true);
  if (!flags.json && dependencies.length > 0) printOutdated(dependencies, openTerminal(stdout), flags);
  if (flags.exitCode && dependencies.some(({ update }) => update)) return 2;
  return dependencies.some(({ failed }) => failed) ? 1 : 0;
}
