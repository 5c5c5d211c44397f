import { posix } from "node:path";
import * as z from "zod";
import { invalid, messageOf } from "../../base/errors.ts";
import { decodeText } from "../../base/text/encoding.ts";
import { parseYaml } from "../../catalogs/helm/chart-index.ts";
import { isHttp } from "../../clients/http/url.ts";
import type { StepContext, Transition } from "../../model/kind.ts";
import { parseVersion } from "../../versions/semver.ts";
import { inVersionOrder } from "../remote/choose.ts";
import { readValue, setValue } from "./chart-files.ts";
import { type Dependency, dependency, lockDigest } from "./lock-digest.ts";
import { highestWithin, readChart } from "./repository.ts";
import { type ChartSettings, isOci } from "./spec.ts";

const REMEDY = "set skippackaging and run `helm dependency update` in a shell target";

const listing = z.object({ dependencies: z.array(dependency).nullish() });

/**
 * Call before editing `file`, and call the result afterwards: it brings the chart's lock in step with any dependency
 * that changed. Helm is not needed, and nothing is downloaded into `charts/`.
 */
export async function watchDependencies(spec: ChartSettings, file: string, context: StepContext) {
  const lockFile = file.replace(/\.yaml$/, ".lock");
  const isLocked = /(^|\/)(Chart|requirements)\.yaml$/.test(file) && (await context.workspace.read(lockFile));
  const before = isLocked ? await readDependencies(file, context) : undefined;

  return async (): Promise<Transition[]> => {
    if (!before) return [];
    const declared = await readDependencies(file, context);
    if (JSON.stringify(declared) === JSON.stringify(before)) return [];
    if (!spec.skippackaging) return rewriteLock(lockFile, before, declared, context);
    context.warn(`${lockFile} no longer matches ${file}: run \`helm dependency update\``);
    return [];
  };
}

async function readDependencies(file: string, { workspace }: StepContext): Promise<Dependency[]> {
  const { text } = decodeText((await workspace.read(file)) ?? new Uint8Array(), file);
  const data = await parseYaml(text).catch((error) => {
    throw invalid(`${file}: ${messageOf(error).split("\n")[0]}`);
  });
  const list = listing.safeParse(data).data;
  if (!list) throw invalid(`${file} does not hold a list of Helm dependencies`);
  return list.dependencies ?? [];
}

async function rewriteLock(file: string, before: Dependency[], declared: Dependency[], context: StepContext) {
  const folder = posix.dirname(file);
  const old = await readDependencies(file, context);
  const mismatch = () => invalid(`${file} lists other dependencies than its chart; ${REMEDY}`);
  if (old.length !== declared.length) throw mismatch();
  const set = (key: string, to: string) => setValue(file, key, to, context);
  const transitions: Transition[] = [];
  const resolved: Dependency[] = [];
  const locked: Dependency[] = [];

  for (const [at, entry] of declared.entries()) {
    const pinned = old[at];
    if (pinned?.name !== entry.name) throw mismatch();
    // Helm hashes the URL that a repository's nickname stood for.
    const repository = /^(@|alias:)/.test(entry.repository) ? pinned.repository : entry.repository;
    const wanted = { ...entry, repository };
    const isUntouched = entry.version === before[at]?.version && repository === pinned.repository;
    const stillFits = pinned.version === entry.version || highestWithin(entry.version || "*", [pinned.version]);
    const version = isUntouched && stillFits ? pinned.version : await resolveVersion(wanted, folder, context);
    if (repository !== pinned.repository) await set(`$.dependencies[${at}].repository`, repository);
    if (version !== pinned.version) {
      transitions.push(...(await set(`$.dependencies[${at}].version`, version)));
      const archive = posix.join(folder, "charts", `${entry.name}-${pinned.version}.tgz`);
      if (await context.workspace.read(archive))
        context.warn(`${archive} is now out of date: run \`helm dependency build\``);
    }
    resolved.push(wanted);
    locked.push({ ...pinned, repository, version });
  }
  await set("$.digest", lockDigest(resolved, locked));
  return transitions;
}

async function resolveVersion({ name, version, repository }: Dependency, folder: string, context: StepContext) {
  if (!repository || parseVersion(version.replace(/^v/, ""), { strict: true })) return version;
  let offered: readonly string[] = [];
  if (isHttp(repository) || isOci(repository)) {
    offered = (await readChart({ url: repository, name }, context))?.versions ?? [];
  } else if (repository.startsWith("file://")) {
    const path = posix.join(folder, repository.slice("file://".length), "Chart.yaml");
    offered = [(await readValue(path, "$.version", await context.workspace.read(path))) ?? ""];
  }
  const found = highestWithin(version || "*", inVersionOrder(offered));
  if (!found)
    throw invalid(`no version of ${name} fits "${version}", so the chart's lock cannot be updated; ${REMEDY}`);
  return found;
}
