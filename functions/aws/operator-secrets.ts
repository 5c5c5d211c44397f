import type { Storage } from "../../core/hosted/platform.ts";
import { OPERATOR_SECRETS } from "./names.ts";

/** Short enough for a changed key to take effect, and long enough that strangers cannot use up SSM's rate limit. */
const CACHE_MS = 60_000;

/** The API key and the webhook's secret. Each is undefined until the operator has set it. */
export function operatorSecrets({ secrets, now }: Pick<Storage, "secrets" | "now">) {
  function reader(name: string): () => Promise<string | undefined> {
    let cached: { value: string | undefined; until: number } | undefined;
    return async () => {
      if (!cached || cached.until <= now()) {
        cached = { value: (await secrets.get(name))?.trim() || undefined, until: now() + CACHE_MS };
      }
      return cached.value;
    };
  }
  return { apiKey: reader(OPERATOR_SECRETS.apiKey), webhookSecret: reader(OPERATOR_SECRETS.webhookSecret) };
}
