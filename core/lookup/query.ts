import type { Kind } from "../versions/kinds.ts";
import { ParameterError, QUERY_PARAMETERS, type QueryParameter, readParameters, type Values } from "./parameters.ts";

/** What is asked about a repository or a package, by the public names of the parameters. */
export type Query = Values<typeof QUERY_PARAMETERS>;

const REGEX_KINDS: Kind[] = ["regex", "regex/semver", "regex/time"];

/** A setting that its kind would ignore is refused: the answer would not be the one that was meant. */
const KINDS_THAT_USE: Partial<Record<QueryParameter, Kind[]>> = {
  pattern: ["latest", "semver", "time", "pep440", ...REGEX_KINDS],
  strict: ["semver", "regex/semver"],
  "replaceall-pattern": REGEX_KINDS,
  "replaceall-replacement": REGEX_KINDS,
};

export function parseQuery(get: (name: string) => string | undefined): Query {
  const query = readParameters(QUERY_PARAMETERS, (name) => {
    const text = get(name);
    return name === "kind" && text === "regexp" ? "regex" : text;
  });
  for (const [name, kinds] of Object.entries(KINDS_THAT_USE)) {
    if (query[name as QueryParameter] && !(query.kind && kinds.includes(query.kind))) {
      throw new ParameterError(name, `needs kind to be one of ${kinds.join(", ")}`);
    }
  }
  return query;
}
