import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Environment } from "../../../core/base/environment.ts";
import { codeOf, invalid, messageOf } from "../../../core/base/errors.ts";
import type { Masker } from "../../../core/base/text/masker.ts";
import { crawlerSchemas } from "../../../core/discovery/registry.ts";
import { findManifests } from "../../../core/manifest/find.ts";
import { loadManifests } from "../../../core/manifest/load.ts";
import type { InputFile, LoadedManifests } from "../../../core/model/pipeline.ts";
import { folderTree } from "../../../core/workspace/folder.ts";
import { createShell } from "../../../core/workspace/shell/index.ts";
import type { ManifestInputs } from "./inputs.ts";

/** Gives the environment too, since a compose file can add to it. */
export async function loadFromFolder(
  folder: string,
  inputs: ManifestInputs,
  env: Environment,
  masker: Masker,
): Promise<LoadedManifests & { env: Environment }> {
  const values = (inputs.values ?? []).map((path) => readValues(folder, path));
  const files = folderTree(folder, createShell());
  const found =
    inputs.compose || inputs.policies?.length
      ? await (await import("./policies.ts")).findWithPolicies(inputs, { folder, files, env, masker })
      : { ...(await findManifests(inputs.config ?? [], files)), env };
  const inlineValues = inputs.valuesInline ?? [];
  const loaded = await loadManifests({
    manifests: found.manifests,
    values,
    inlineValues,
    env: found.env,
    masker,
    now: Date.now,
    crawlers: crawlerSchemas,
  });
  return { ...loaded, env: found.env, problems: [...found.problems, ...loaded.problems] };
}

function readValues(folder: string, path: string): InputFile {
  try {
    return { path, bytes: readFileSync(resolve(folder, path)) };
  } catch (error) {
    throw invalid(
      `cannot read the values file ${path}: ${codeOf(error) === "ENOENT" ? "no such file" : messageOf(error)}`,
    );
  }
}
