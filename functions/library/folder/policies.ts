/** Finding manifests through a compose file, or in policies that are named on the command line. */
import type { Environment } from "../../../core/base/environment.ts";
import { invalid, messageOf } from "../../../core/base/errors.ts";
import type { Masker } from "../../../core/base/text/masker.ts";
import { policyPuller } from "../../../core/engine/policies.ts";
import { type Composed, resolveCompose } from "../../../core/manifest/compose/index.ts";
import { type FileReader, findManifests } from "../../../core/manifest/find.ts";
import type { ManifestInputs } from "./inputs.ts";
import { maskerFor } from "./secrets.ts";
import { localServices } from "./services.ts";

export async function findWithPolicies(
  { compose, policies = [], config = [], disableTls }: ManifestInputs,
  { folder, files, env, masker }: { folder: string; files: FileReader; env: Environment; masker: Masker },
): Promise<Omit<Composed, "envFiles">> {
  const services = localServices(folder, env, masker);
  const pull = policyPuller(services, disableTls);
  try {
    if (compose) {
      const composed = await resolveCompose(compose.file, { ...compose, files, env, masker, pull });
      maskerFor(composed.env, masker);
      return composed;
    }
    // As in Updatecli, each policy goes in front of those before it, and all the manifests share all the values.
    const pulled = await Promise.all(
      policies.toReversed().map((name) =>
        pull(name, env).catch((error) => {
          throw invalid(`cannot pull the policy ${name}: ${messageOf(error)}`, error);
        }),
      ),
    );
    const values = pulled.flatMap((policy) => policy.values);
    const all = [...pulled, ...(config.length > 0 ? [await findManifests(config, files)] : [])];
    const manifests = all.flatMap((found) => found.manifests.map((file) => ({ ...file, values })));
    return { manifests, env, problems: all.flatMap(({ problems }) => problems) };
  } finally {
    services.close();
  }
}
