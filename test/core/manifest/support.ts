import { Masker } from "../../../core/base/text/masker.ts";
import { crawlerSchemas } from "../../../core/discovery/registry.ts";
import { loadManifests } from "../../../core/manifest/load.ts";

export const inputFile = (path, content) => ({ path, bytes: Buffer.from(content) });

/** Loads one text, or file name → text. `errors` and `warnings` are as `validate` prints them. */
export async function load(manifests, { values = [], inlineValues = [], partials = {}, env = {} } = {}) {
  const isOne = typeof manifests === "string" || Buffer.isBuffer(manifests);
  const glued = Object.entries(partials).map(([path, text]) => inputFile(path, text));
  const masker = new Masker();
  const loaded = await loadManifests({
    manifests: Object.entries(isOne ? { "m.yaml": manifests } : manifests).map(([path, text]) => {
      return { ...inputFile(path, text), partials: glued };
    }),
    values: values.map((text, at) => inputFile(`values${at + 1}.yaml`, text)),
    inlineValues,
    env,
    masker,
    crawlers: crawlerSchemas,
    now: () => Date.UTC(2025, 2, 9, 8, 7, 6),
  });
  const lines = (wanted) =>
    loaded.problems
      .filter(({ severity }) => severity === wanted)
      .map(({ file, line, message }) => `${file}${line ? `:${line}` : ""}: ${message}`);
  const [pipeline] = loaded.pipelines;
  const steps = Object.fromEntries(pipeline?.steps.map((step) => [step.id, step]) ?? []);
  return { ...loaded, pipeline, steps, masker, errors: lines("error"), warnings: lines("warning") };
}
