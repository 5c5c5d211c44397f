/** Runs many generated cases in one process of each tool, and gives each case's outcome as a flat map. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runInFolder } from "../../../functions/library/folder/run.ts";
import { tempFolder } from "../../support/folders.ts";
import { cleanEnv } from "../../support/processes.ts";
import { describeRun } from "../scene.ts";
import { runUpdatecli } from "../updatecli.ts";
import { VALUES_FILE } from "./grammar.ts";

const options = { config: ["updatecli.d"], values: ["values.yaml"] };

const folderFor = (cases) =>
  tempFolder(Object.assign({ "values.yaml": VALUES_FILE }, ...cases.map(({ files }) => files)));

function filesOf(folder, { name, files }) {
  if (!Object.keys(files).some((path) => path.startsWith(`${name}/`))) return {};
  const entries = readdirSync(join(folder, name), { withFileTypes: true }).filter((entry) => entry.isFile());
  return Object.fromEntries(entries.map((entry) => [entry.name, readFileSync(join(folder, name, entry.name), "utf8")]));
}

/** A false condition is "skipped" in Bumpline's report. */
function stepsOf(results, name) {
  const own = Object.entries(results).filter(([key]) => key.startsWith(`${name}: `) && key !== `${name}: pipeline`);
  return Object.fromEntries(
    own.map(([key, result]) => [key.slice(name.length + 2), result === "false" ? "skipped" : result]),
  );
}

/** `messages` are the errors and warnings. `again` holds the files after a second apply. */
export async function inBumpline(cases) {
  const folder = folderFor(cases);
  const problems = [];
  const apply = () =>
    runInFolder({ folder, env: cleanEnv(), mode: "apply", ...options, onProblem: (one) => problems.push(one) });
  const { pipelines } = await apply();
  const results = describeRun(0, pipelines);
  const outcomes = cases.map((one) => {
    const isOwn = ({ file }) => file === `updatecli.d/${one.name}.yaml`;
    const said = pipelines.find(isOwn).steps.flatMap(({ error, warnings }) => [error ?? [], warnings].flat());
    const messages = [...problems.filter(isOwn).map(({ message }) => message), ...said];
    return { steps: stepsOf(results, one.name), files: filesOf(folder, one), messages };
  });
  await apply();
  return outcomes.map((outcome, at) => ({ ...outcome, again: filesOf(folder, cases[at]) }));
}

/** A case that did not load, or that crashed the program, has no steps. */
export async function inUpdatecli(program, cases) {
  const folder = folderFor(cases);
  const results = await runUpdatecli(program, { folder, env: cleanEnv(), options });
  if (![0, 1].includes(results.exit) && cases.length > 1) {
    const half = Math.ceil(cases.length / 2);
    return [...(await inUpdatecli(program, cases.slice(0, half))), ...(await inUpdatecli(program, cases.slice(half)))];
  }
  return cases.map((one) => ({ steps: stepsOf(results, one.name), files: filesOf(folder, one) }));
}
