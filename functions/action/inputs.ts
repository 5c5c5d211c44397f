import type { Environment } from "../../core/base/environment.ts";
import { invalid } from "../../core/base/errors.ts";
import { packageIn } from "../../core/lookup/packages/name.ts";
import { parseQuery } from "../../core/lookup/query.ts";
import { repositoryName } from "../../core/lookup/source.ts";

/** find-latest-tag reads any other word than `true` as false. */
const LENIENT_FLAGS = new Set(["releases-only", "sort-tags"]);

export function readInputs(env: Environment) {
  const input = (name: string) => env[`INPUT_${name.toUpperCase()}`]?.trim() ?? "";
  const given = input("repository");
  if (!given) throw invalid("Input required and not supplied: repository");
  const query = parseQuery((name) => {
    const text = input(name);
    return text && LENIENT_FLAGS.has(name) ? String(text.toLowerCase() === "true") : text;
  });
  // An empty token means none, whatever GITHUB_TOKEN holds.
  return { target: packageIn(given, query.registry) ?? repositoryIn(given), query, token: input("token") };
}

function repositoryIn(given: string) {
  const [owner = "", repo, ...rest] = given.split("/");
  if (repo === undefined || rest.length > 0) throw invalid(`Invalid repository "${given}" (needs to have one slash)`);
  return repositoryName(owner, repo);
}
