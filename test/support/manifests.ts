import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInFolder } from "../../functions/library/folder/run.ts";
import { tempFolder } from "./folders.ts";
import { cleanEnv } from "./processes.ts";

/** Runs manifests in this process. `manifests` is one text, or file name → text. */
export async function runManifests(manifests, { files = {}, env = {}, mode = "apply", ...options } = {}) {
  const named = Object.entries(typeof manifests === "string" ? { "manifest.yaml": manifests } : manifests);
  const folder = tempFolder({
    ...files,
    ...Object.fromEntries(named.map(([name, text]) => [`updatecli.d/${name}`, text])),
  });
  const report = await runInFolder({ folder, env: cleanEnv(env), mode, ...options });
  const steps = Object.fromEntries(report.pipelines.flatMap(({ steps }) => steps.map((step) => [step.id, step])));
  return {
    report,
    folder,
    steps,
    results: Object.fromEntries(Object.values(steps).map(({ id, result }) => [id, result])),
    read: (path) => readFileSync(join(folder, path), "utf8"),
  };
}
