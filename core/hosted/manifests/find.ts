import { looksSecret } from "../../base/text/masker.ts";
import { policyPuller } from "../../engine/policies.ts";
import type { Services } from "../../engine/types.ts";
import type { Composed } from "../../manifest/compose/index.ts";
import { filesInMemory, findManifests, isPartial } from "../../manifest/find.ts";
import type { Definition } from "../store/pipelines.ts";
import type { repositoryFiles } from "./files.ts";

/** The manifests that a pipeline names: uploads, paths in its home repository, or what a compose file lists. */
export async function findDefined(
  { manifests, compose }: Omit<Definition, "values">,
  homeFiles: ReturnType<typeof repositoryFiles>,
  services: Services,
): Promise<Omit<Composed, "envFiles">> {
  const { env, masker } = services;
  const paths = manifests.filter((source) => typeof source === "string");
  const uploads = manifests.filter((source) => typeof source !== "string");
  const uploadedFiles = filesInMemory(uploads.map(({ path, content }) => ({ path, bytes: Buffer.from(content) })));
  if (compose !== undefined) {
    const { resolveCompose } = await import("../../manifest/compose/index.ts");
    const files = uploads.length > 0 ? uploadedFiles : homeFiles;
    const composed = await resolveCompose(compose, { files, env, masker, pull: policyPuller(services) });
    homeFiles.throwIfInterrupted();
    for (const [name, value = ""] of Object.entries(composed.env)) if (looksSecret(name, value)) masker.add(value);
    return composed;
  }
  const uploaded = uploads.map(({ path }) => path).filter((path) => !isPartial(path));
  const found = [
    ...(paths.length > 0 || uploads.length === 0 ? [await homeFiles.find(paths)] : []),
    ...(uploaded.length > 0 ? [await findManifests(uploaded, uploadedFiles)] : []),
  ];
  return { manifests: found.flatMap((one) => one.manifests), problems: found.flatMap((one) => one.problems), env };
}
