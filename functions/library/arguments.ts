/** JavaScript callers have no compiler to check them, and a wrong argument would give a wrong answer or a real run. */
import { invalid } from "../../core/base/errors.ts";
import { ParameterError, QUERY_PARAMETERS } from "../../core/lookup/parameters.ts";
import { parseQuery, type Query } from "../../core/lookup/query.ts";

type Check = [wanted: string, test: (value: unknown) => boolean];

const isText = (value: unknown) => typeof value === "string";
const isTexts = (value: unknown) => Array.isArray(value) && value.every(isText);
const TEXTS: Check = ["an array of strings", isTexts];
const FLAG: Check = ["true or false", (value) => typeof value === "boolean"];

const RUN_OPTIONS: Record<string, Check> = {
  mode: ["diff or apply", (value) => value === "diff" || value === "apply"],
  cwd: ["a string", isText],
  env: ["an object", (value) => typeof value === "object" && value !== null],
  config: TEXTS,
  values: TEXTS,
  valuesInline: TEXTS,
  pipelineIds: TEXTS,
  labels: TEXTS,
  commit: FLAG,
  push: FLAG,
  onProblem: ["a function", (value) => typeof value === "function"],
};

export function checkRunOptions(options: object): void {
  for (const [name, value] of knownEntries(options, RUN_OPTIONS, "an option")) {
    const [wanted, test] = RUN_OPTIONS[name] as Check;
    if (!test(value)) throw invalid(`${name} must be ${wanted}`);
  }
}

export function readQuery(query: object): Query {
  const values = knownEntries(query, QUERY_PARAMETERS, "a parameter");
  return parseQuery((name) => {
    const value = values.get(name) ?? "";
    if (isText(value) || isTexts(value) || typeof value === "boolean") return String(value);
    throw new ParameterError(name, "must be a string");
  });
}

/** The entries that are set. One whose name is not in `table` is refused. */
function knownEntries(given: object, table: object, noun: string): Map<string, unknown> {
  if (typeof given !== "object" || given === null) throw invalid(`${JSON.stringify(given)} is not an object`);
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  const [unknown] = entries.find(([name]) => !Object.hasOwn(table, name)) ?? [];
  if (unknown === undefined) return new Map(entries);
  throw invalid(`"${unknown}" is not ${noun}; choose from ${Object.keys(table).join(", ")}`);
}
