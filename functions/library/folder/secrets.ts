import type { Environment } from "../../../core/base/environment.ts";
import { looksSecret, Masker } from "../../../core/base/text/masker.ts";

/** A shorter value in a variable such as `USE_TOKEN` is more likely a setting than a credential. */
const MIN_SECRET_LENGTH = 8;

/** Learns the variables that look like credentials. */
export function maskerFor(env: Environment, masker = new Masker()): Masker {
  for (const [name, value = ""] of Object.entries(env)) {
    if (value.length >= MIN_SECRET_LENGTH && looksSecret(name, value)) masker.add(value);
  }
  return masker;
}
