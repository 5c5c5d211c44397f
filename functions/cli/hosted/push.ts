import type { Environment } from "../../../core/base/environment.ts";
import { invalid } from "../../../core/base/errors.ts";
import { decodeText } from "../../../core/base/text/encoding.ts";
import { type PipelineInput, SECRET_NAME } from "../../../core/hosted/input.ts";
import type { InputFile } from "../../../core/model/pipeline.ts";
import { folderTree } from "../../../core/workspace/folder.ts";
import { createShell } from "../../../core/workspace/shell/index.ts";
import { savedPipeline } from "../../api/hosted/schemas.ts";
import type { ManifestInputs } from "../../library/folder/inputs.ts";
import { printJson, stderr, stdout } from "../render/output.ts";
import { counted, formatProblem } from "../render/report.ts";
import { openTerminal } from "../render/terminal.ts";
import { connect, pipelinePath, ServiceError } from "./client.ts";
import { findUploads, type UploadFlags } from "./uploads.ts";

export interface PushFlags
  extends Pick<ManifestInputs, "values" | "valuesInline">,
    UploadFlags,
    Pick<PipelineInput, "branch" | "mode" | "watch" | "schedule" | "timezone"> {
  repositoryValues?: string[];
  secret?: string[];
  removeSecret?: string[];
  json?: boolean;
}

export async function push(id: string, flags: PushFlags): Promise<void> {
  const path = pipelinePath(id);
  const [terminal, errors] = [openTerminal(stdout), openTerminal(stderr)];
  const body = await inputOf(flags, process.cwd(), process.env);
  const service = await connect(process.env);
  const saved = await service(path, savedPipeline, { method: "PUT", body }).catch((error) => {
    if (!(error instanceof ServiceError) || error.problems.length === 0) throw error;
    for (const problem of error.problems) errors.print(formatProblem(problem, errors));
    const isUnset = error.problems.some(({ message }) => message.includes("requiredEnv"));
    const hint = isUnset ? "; hosted manifests see only the variables given with --secret" : "";
    throw invalid(`${id} was not pushed, because its manifests are not valid${hint}`);
  });
  for (const warning of saved.warnings) errors.print(formatProblem(warning, errors));
  if (flags.json) return printJson(saved);

  const facts = {
    mode: saved.mode === "diff" ? "diff (--mode apply publishes changes)" : saved.mode,
    repository: saved.repository,
    schedule: saved.schedule && `${saved.schedule} ${saved.timezone}, next at ${saved.nextRunAt}`,
    watch:
      saved.watcher &&
      `on (${saved.watcher.sources ? counted(saved.watcher.sources, "source") : "a first run will find the sources"})`,
    secrets: saved.secrets.join(", "),
    watches: saved.watches.join(", "),
  };
  terminal.print(`pushed ${terminal.paint("bold", id)}`);
  for (const [name, fact] of Object.entries(facts))
    if (fact) terminal.print(`  ${name}: ${terminal.paint(undefined, fact)}`);
}

async function inputOf(flags: PushFlags, folder: string, env: Environment): Promise<PipelineInput> {
  const { repositoryConfig = [], repositoryValues = [] } = flags;
  const { repository, branch, mode, watch, schedule, timezone } = flags;
  if (!repository && repositoryConfig.length + repositoryValues.length > 0) {
    throw invalid("--repository-config and --repository-values need --repository");
  }
  const tree = folderTree(folder, createShell());
  const upload = ({ path, bytes }: InputFile) => ({ path, content: decodeText(bytes, path).text });

  const { files, compose, secrets: fromEnvFiles } = await findUploads(flags, tree);

  const values: PipelineInput["values"] = [...repositoryValues];
  for (const path of flags.values ?? []) {
    const file = await tree.read(path);
    if (!file) throw invalid(`cannot read the values file ${path}: no such file`);
    values.push(upload({ path, bytes: file.bytes }));
  }
  for (const [at, content] of (flags.valuesInline ?? []).entries())
    values.push({ path: `inline-${at + 1}.yaml`, content });

  const added = (flags.secret ?? []).map((given) => secretOf(given, env));
  const [both] = added.find(([name]) => flags.removeSecret?.includes(name)) ?? [];
  if (both) throw invalid(`${both} is given to both --secret and --remove-secret`);
  const secrets = Object.fromEntries([
    ...fromEnvFiles,
    ...(flags.removeSecret ?? []).map((name) => [name, null]),
    ...added,
  ]);
  const manifests = [...repositoryConfig.filter((path) => path !== compose), ...files.map(upload)];
  return { manifests, values, compose, repository, branch, mode, watch, schedule, timezone, secrets };
}

function secretOf(given: string, env: Environment): [string, string] {
  const [, name = "", written] = /^([^=]*)(?:=(.*))?$/s.exec(given) ?? [];
  const value = written ?? (Object.hasOwn(env, name) ? env[name] : undefined);
  if (value && SECRET_NAME.test(name)) return [name, value];
  // With `--secret $TOKEN` the "name" is the secret itself, so the error quotes only what looks like a plain name.
  const subject = /^[A-Z_][A-Z_]*\d{0,2}$/.test(name) ? `--secret ${name}` : "a --secret";
  throw invalid(`${subject} needs a name and a value: write NAME=value, or name a variable that is set here`);
}
