import type { Environment } from "../../../core/base/environment.ts";
import { looksSecret, Masker } from "../../../core/base/text/masker.ts";

/** Shorter values of variables that no manifest names are more likely settings than credentials. */
const MIN_AMBIENT_SECRET_LENGTH = 8;

export function maskerFor(env: Environment): Masker {
  const masker = new Masker();
  for (const [name, value = ""] of Object.entries(env)) {
    if (looksSecret(name) && value.length >= MIN_AMBIENT_SECRET_LENGTH) masker.add(value);
  }
  return masker;
}
