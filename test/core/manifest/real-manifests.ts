import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Masker } from "../../../core/base/text/masker.ts";
import { loadFromFolder } from "../../../functions/library/folder/manifests.ts";
import { corpus } from "../../support/shared.ts";

/** Each manifest of the corpus, loaded with its repository's values and dummy variables. No step runs. */
export async function loadRealManifests() {
  const loaded = [];
  for (const repository of JSON.parse(readFileSync(join(corpus, "manifests/index.json"), "utf8"))) {
    const { dir, values } = repository;
    const folder = join(corpus, "manifests", dir);
    const env = Object.fromEntries(repository.env.map((name) => [name, "dummy"]));
    for (const manifest of repository.manifests) {
      const { pipelines, problems } = await loadFromFolder(
        folder,
        { config: [manifest.path], values },
        env,
        new Masker(),
      );
      const errors = problems.filter(({ severity }) => severity === "error").map(({ message }) => message);
      const valid = pipelines.length > 0 && errors.length === 0;
      loaded.push({ ...manifest, name: `${dir}/${manifest.path}`, folder, values, env, problems, errors, valid });
    }
  }
  return loaded;
}
