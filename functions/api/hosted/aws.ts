import type { Environment } from "../../../core/base/environment.ts";
import type { CachedLists } from "../../../core/catalogs/github/types.ts";
import { operatorSecrets } from "../../aws/operator-secrets.ts";
import { awsPlatform } from "../../aws/platform.ts";
import type { Extension } from "../extension.ts";
import { hostedRoutes } from "./index.ts";

export function hostedOnAws({ env, lists }: { env: Environment; lists: CachedLists }): Extension {
  const platform = awsPlatform(env);
  return hostedRoutes({
    platform,
    env,
    ...operatorSecrets(platform),
    expire: (repository) => lists.expire(repository),
  });
}
