import { join } from "node:path";
import { stringify } from "yaml";
import { tempFolder, writeFiles } from "../support/folders.ts";
import { cliPath, runProgram } from "../support/processes.ts";
import { prepare } from "./start/daemon.ts";

export const NO_DNS = { NODE_OPTIONS: `--import=${new URL("no-dns.mjs", import.meta.url)}` };

/** Runs the built command on one manifest. `steps` has the report's steps by id, `values` their values or errors. */
export async function run(
  manifest,
  { mode = "diff", env = {}, files = {}, node = [process.execPath], args = [] } = {},
) {
  const cwd = tempFolder({
    "manifest.yaml": stringify({ name: "Test", pipelineid: "test", ...manifest }, { lineWidth: 0 }),
    ...files,
  });
  const command = [...node.slice(1), await cliPath(), mode, "-c", "manifest.yaml", "--json", ...args];
  const outcome = await runProgram(node[0], command, { cwd, env: { ...NO_DNS, HOME: cwd, ...env } });
  if (!outcome.stdout) throw new Error(`the command gave no report:\n${outcome.stderr}`);
  const [pipeline] = JSON.parse(outcome.stdout).pipelines;
  const byId = (pick) => Object.fromEntries(pipeline.steps.map((step) => [step.id, pick(step)]));
  const values = byId(({ type, error, value, result }) => error ?? (type === "source" ? value : result));
  return { ...outcome, cwd, pipeline, steps: byId((step) => step), values };
}

/** A bare repository in `folder`, with `files` on `main` under the tags v1.0.0 and v1.1.0. Gives git in it. */
export function createRepository(folder, name, files, { objectFormat = "sha1" } = {}) {
  const [bare, work] = [join(folder, name), tempFolder()];
  const gitIn =
    (cwd) =>
    (...args) =>
      prepare("git", ["-c", "user.name=Test", "-c", "user.email=test@example.com", ...args], { cwd });
  const git = gitIn(work);
  writeFiles(work, files);
  git("init", "-q", "-b", "main", `--object-format=${objectFormat}`);
  git("add", ".");
  git("commit", "-qm", "Start");
  git("tag", "v1.0.0");
  git("tag", "-am", "Release", "v1.1.0");
  git("clone", "-q", "--bare", ".", bare);
  return gitIn(bare);
}

/** A Maven repository's list of versions, lowest first. */
export function mavenMetadata(...versions) {
  const list = versions.map((version) => `<version>${version}</version>`).join("");
  const newest = `<latest>${versions.at(-1)}</latest><release>${versions.at(-1)}</release>`;
  return `<metadata><versioning>${newest}<versions>${list}</versions></versioning></metadata>`;
}
