/** Turns a compose file into manifests, each with its own values. */
import { posix } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { BumplineError, invalid, messageOf } from "../../base/errors.ts";
import type { Masker } from "../../base/text/masker.ts";
import { didYouMean } from "../../base/text/suggest.ts";
import type { InputFile, Problem } from "../../model/pipeline.ts";
import { COMPOSE_FILES } from "../compose-names.ts";
import { type FileReader, findManifests } from "../find.ts";
import type { ManifestWithValues } from "../load.ts";
import { readDotenv } from "./dotenv.ts";
import { type ComposeEntry, type ComposeFile, type Reference, readComposeFile } from "./file.ts";
import type { Policy } from "./policy.ts";

const MAX_COMPOSE_FILES = 100;

export interface PolicySelection {
  /** Entries without an id are left out too. */
  onlyPolicyIds?: string[];
  ignoredPolicyIds?: string[];
}

export interface ComposeContext extends PolicySelection {
  files: FileReader;
  env: Environment;
  masker: Masker;
  /** Gets the compose files' variables too, which may say where logins are. */
  pull(policy: string, env: Environment): Promise<Policy>;
}

export interface Composed {
  manifests: ManifestWithValues[];
  /** The given environment with the variables of `environments` and `env_files`. */
  env: Environment;
  /** The paths of `env_files`. */
  envFiles: string[];
  problems: Problem[];
}

/** Without a path it reads the default file. Throws when any file or policy cannot be had, since nothing may run then. */
export async function resolveCompose(path: string | undefined, context: ComposeContext): Promise<Composed> {
  const { files, onlyPolicyIds: only = [], ignoredPolicyIds: ignored = [] } = context;
  const problems: Problem[] = [];
  const first = posix.normalize(path ?? (await defaultComposeFile(files, problems)));
  const composeFiles = await readWithIncludes(first, context, problems);
  const env = await environmentOf(composeFiles, context);

  const ids = composeFiles.flatMap(({ entries }) => entries.flatMap(({ id }) => id ?? []));
  for (const id of [...only, ...ignored].filter((id) => !ids.includes(id))) {
    problems.push({ file: first, severity: "warning", message: `no policy has the id "${id}"${didYouMean(id, ids)}` });
  }
  const isChosen = ({ id = "" }: ComposeEntry) => !ignored.includes(id) && (only.length === 0 || only.includes(id));
  const resolving = composeFiles.flatMap((compose) =>
    compose.entries.filter(isChosen).map((entry) => resolveEntry(entry, compose, { ...context, env })),
  );
  // Entries are read side by side, but the error is that of the first.
  await Promise.allSettled(resolving);
  const manifests: ManifestWithValues[] = [];
  for (const entry of resolving) {
    manifests.push(...(await entry).manifests);
    problems.push(...(await entry).problems);
  }
  const envFiles = composeFiles.flatMap(({ envFiles }) => envFiles.map(({ target }) => target));
  return { manifests, env, envFiles, problems };
}

async function defaultComposeFile(files: FileReader, problems: Problem[]): Promise<string> {
  const [old, current] = COMPOSE_FILES;
  const hasCurrent = (await files.read(current)) !== undefined;
  if (!(await files.read(old))) {
    if (hasCurrent) return current;
    throw invalid(`there is no ${current} here; name a compose file with --file`);
  }
  const message = hasCurrent ? `is read in place of ${current}; remove one of them` : `rename this file to ${current}`;
  problems.push({ file: old, severity: "warning", message });
  return old;
}

/** Each file comes before those that it includes, and only once. */
async function readWithIncludes(first: string, context: ComposeContext, problems: Problem[]): Promise<ComposeFile[]> {
  const found = new Map<string, ComposeFile>();
  async function add(reference: Reference): Promise<void> {
    if (found.has(reference.target)) return;
    if (found.size === MAX_COMPOSE_FILES)
      throw failure(reference, `over the limit of ${MAX_COMPOSE_FILES} compose files`);
    const read = readComposeFile(await readFile(reference, context.files), context.masker);
    const errors = read.problems.filter(({ severity }) => severity === "error");
    if (!read.compose) throw invalid(errors.map((error) => located(error, error.message)).join("\n"));
    problems.push(...read.problems);
    found.set(reference.target, read.compose);
    for (const included of read.compose.include) await add(included);
  }
  await add({ target: first, place: { file: first } });
  return [...found.values()];
}

/** One environment serves all the files: `environments` replaces what is set, and `env_files` only adds to it. */
async function environmentOf(composeFiles: ComposeFile[], { env, files }: ComposeContext): Promise<Environment> {
  let merged = env;
  for (const { environments, envFiles } of composeFiles) {
    merged = { ...merged, ...environments };
    for (const file of envFiles) merged = { ...Object.fromEntries(readDotenv(await readFile(file, files))), ...merged };
  }
  return merged;
}

async function resolveEntry(entry: ComposeEntry, compose: ComposeFile, { files, env, pull }: ComposeContext) {
  const { policy: reference, config } = entry;
  const policy =
    reference &&
    (await pull(reference.target, env).catch((error) => {
      throw failure(reference, `cannot pull the policy: ${messageOf(error)}`, error);
    }));
  // As in Updatecli, an entry with values alone is for the default manifests.
  const paths = config.map(({ target }) => target);
  const local = policy && paths.length === 0 ? undefined : await findManifests(paths, files);
  const unread = local?.problems.find(({ severity }) => severity === "error");
  if (unread) {
    const place = config.find(({ target }) => target === unread.file)?.place ?? unread;
    throw failure({ target: unread.file, place }, `${unread.file}: ${unread.message}`);
  }
  const valuesFiles = await Promise.all([...compose.values, ...entry.values].map((file) => readFile(file, files)));
  const values = [...(policy?.values ?? []), ...valuesFiles, ...compose.inlineValues, ...entry.inlineValues];
  return {
    manifests: [...(policy?.manifests ?? []), ...(local?.manifests ?? [])].map((file) => ({ ...file, values })),
    problems: [...(policy?.problems ?? []), ...(local?.problems ?? [])],
  };
}

async function readFile(reference: Reference, files: FileReader): Promise<InputFile> {
  const { target: path } = reference;
  const file = await files.read(path).catch((error) => {
    throw failure(reference, `cannot read ${path}: ${messageOf(error)}`, error);
  });
  if (!file) throw failure(reference, `cannot read ${path}: no such file`);
  return { path, bytes: file.bytes };
}

const located = ({ file, line }: Reference["place"], message: string) => `${file}${line ? `:${line}` : ""}: ${message}`;

/** Keeps the cause's fault, so that a service tries again after an outage. */
function failure({ place }: Reference, message: string, cause?: unknown): BumplineError {
  const { fault = "invalid", retryAt } = cause instanceof BumplineError ? cause : {};
  return new BumplineError(fault, place.line ? located(place, message) : message, { retryAt });
}
