/** Finds credentials while loading, so that they are masked even when their step never runs. */

import { looksSecret, type Masker } from "../base/text/masker.ts";
import type { Step } from "../model/pipeline.ts";
import { hasPlaceholder } from "../model/placeholders.ts";
import { NO_VALUE } from "../template/go/print.ts";
import type { YamlNode } from "../template/yaml.ts";

const URL_PASSWORD = /:\/\/[^\s/:@]{0,256}:([^\s/]{1,2000})@/g;
const CREDENTIAL_KEY =
  /(token|pat|(?<!proxy.?)pass|passw(or)?d|passphrase|(private|api|access|secret|signing|encryption)[-_]?key|(^|client|app|api|webhook|jwt)[-_]?secret)$/i;
/** A values file usually holds the name of the variable that holds the token. */
const VARIABLE_NAME = /^[A-Z][A-Z\d]*(_[A-Z\d]+)+$|^[A-Z]+$/;
const MIN_GUESSED_LENGTH = 8;

export function hideSecret(text: string, masker: Masker): void {
  if (text !== NO_VALUE && !hasPlaceholder(text)) masker.add(text);
}

export function hideUrlPasswords(text: string, masker: Masker): void {
  if (!text.includes("://")) return;
  for (const [, password = ""] of text.matchAll(URL_PASSWORD)) hideSecret(password, masker);
}

/** Goes by the keys' names, for values files and for kinds that have no schema here. */
export function hideLikelySecrets(node: YamlNode, masker: Masker, key = ""): void {
  if (node.type === "map") for (const entry of node.entries) hideLikelySecrets(entry.node, masker, entry.key);
  else if (node.type === "list") for (const item of node.items) hideLikelySecrets(item, masker);
  else {
    hideUrlPasswords(node.text, masker);
    const isLikely = node.text.length >= MIN_GUESSED_LENGTH && looksSecret(key, node.text) && CREDENTIAL_KEY.test(key);
    if (isLikely && !VARIABLE_NAME.test(node.text)) hideSecret(node.text, masker);
  }
}

/** Where the `shell` and `http` kinds keep named values. A spec with a mistake may hold anything there. */
interface NamedValues {
  environments?: unknown;
  request?: { headers?: object };
}

/** The values of a step's variables and headers whose names mean a credential even if they held a version. */
export function namedSecrets({ spec }: Step): unknown[] {
  const { environments, request } = (spec ?? {}) as NamedValues;
  const variables = Array.isArray(environments) ? environments.map((one) => [one?.name, one?.value]) : [];
  return [...variables, ...Object.entries(request?.headers ?? {})]
    .filter(([name]) => typeof name === "string" && looksSecret(name, "1.0"))
    .map(([, value]) => value);
}
