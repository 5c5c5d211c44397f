import type { Storage } from "../../core/hosted/platform.ts";
import { OPERATOR_SECRETS } from "./names.ts";

/** Short enough for a changed key to take effect, and long enough that strangers cannot use up SSM's rate limit. */
const KEEP_MS = 60_000;

/** The API key and the webhook's secret. Each is undefined until the operator has set it. */
export function operatorSecrets({ secrets, now }: Pick<Storage, "secrets" | "now">) {
  function reader(name: string): () => Promise<string | undefined> {
    let kept: { value: string | undefined; until: number } | undefined;
    return async () => {
      if (!kept || kept.until <= now()) {
        kept = { value: (await secrets.get(name))?.trim() || undefined, until: now() + KEEP_MS };
      }
      return kept.value;
    };
  }
  return { apiKey: reader(OPERATOR_SECRETS.apiKey), webhookSecret: reader(OPERATOR_SECRETS.webhookSecret) };
}
