import type { Environment } from "../../../core/base/environment.ts";
import { invalid } from "../../../core/base/errors.ts";
import { autodiscoveryManifest } from "../../../core/discovery/init/autodiscovery.ts";
import { listDependencies } from "../../library/folder/dependencies.ts";
import { NOTHING_FOUND } from "../dependencies.ts";
import { stderr } from "../render/output.ts";
import { formatProblem } from "../render/report.ts";
import { openTerminal } from "../render/terminal.ts";
import { checkOutput, writeManifest } from "./output.ts";

/** `init` with no arguments. */
export async function initAutodiscovery(path: string | undefined, env: Environment): Promise<void> {
  const output = checkOutput(path ?? "updatecli.d/dependencies.yaml");
  const { dependencies, problems } = await listDependencies({ folder: process.cwd(), env });
  const errors = openTerminal(stderr);
  for (const problem of problems) errors.print(formatProblem(problem, errors));
  const crawlers = [...new Set(dependencies.map(({ crawler }) => crawler))].sort();
  if (crawlers.length === 0) throw invalid(NOTHING_FOUND);
  const count = dependencies.length === 1 ? "1 dependency" : `${dependencies.length} dependencies`;
  writeManifest(output, await autodiscoveryManifest(crawlers), `${crawlers.join(", ")} found ${count}`);
}
