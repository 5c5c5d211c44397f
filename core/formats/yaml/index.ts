/** Reading and editing one key of a YAML text, for kinds that keep their own files. */
import { BumplineError } from "../../base/errors.ts";
import type { Edit } from "../splice.ts";
import { setMatches } from "./edit.ts";
import { findKey, textOf } from "./find.ts";
import { parseYaml } from "./parse.ts";

/** The first match, or undefined when there is none. */
export async function readYaml(text: string, key: string): Promise<string | undefined> {
  const file = parseYaml(text);
  const first = (await findKey(file, key)).documents[0]?.[0];
  return first && textOf(file, first.node);
}

/** Sets every match. A missing key is an error: it is never created. */
export async function editYaml(text: string, key: string, value: string): Promise<Edit> {
  const file = parseYaml(text);
  const matches = await findKey(file, key);
  if (matches.documents.length === 0) throw new BumplineError("not-found", `there is no key "${key}"`);
  return setMatches(file, [matches], value);
}
