import { BumplineError } from "../base/errors.ts";
import { KINDS } from "../versions/kinds.ts";

/**
 * One setting of a query. The query string, the command's flags, the Action's inputs and the API description
 * all come from these. They are plain data because a schema library takes longer to load than an answer takes.
 */
export interface Parameter {
  description: string;
  /** Default: a text. A `list` is a comma list of `values`. */
  type?: "boolean" | "list";
  values?: readonly string[];
}

export type Parameters = Readonly<Record<string, Parameter>>;

const RELEASE_TYPES = ["release", "prerelease", "draft", "latest"] as const;
export const PACKAGE_TYPES = ["docker", "helm", "npm", "pypi", "maven", "go", "cargo", "git"] as const;
/** The parameters that a package, which has no releases, refuses. */
export const RELEASE_PARAMETERS = ["releases-only", "type", "asset"] as const;
export const MAX_VALUE_LENGTH = 512;

export const QUERY_PARAMETERS = {
  prefix: { description: "Considers only tags that start with this text." },
  regex: {
    description:
      "Considers only tags that match this JavaScript regular expression. " +
      "For the kinds regex/semver and regex/time: a Go one, whose first group is the version.",
  },
  exclude: { description: "Leaves out tags that match this JavaScript regular expression." },
  "releases-only": { type: "boolean", description: "Considers only tags that have a release." },
  "sort-tags": {
    type: "boolean",
    description:
      "Takes the greatest tag, or if false the first that GitHub lists. Default: true, but false for releases.",
  },
  kind: { values: KINDS, description: "Chooses by another rule: stable, or an Updatecli version filter." },
  pattern: {
    description: "By kind: a version constraint, a Go regular expression, a Go time layout or an exact name.",
  },
  strict: { type: "boolean", description: "For the semver kinds: takes only three numbers with no v in front." },
  "replaceall-pattern": { description: "For the regex kinds: a Go regular expression to replace before matching." },
  "replaceall-replacement": { description: "What replaces it; may hold $1, $2…" },
  type: { type: "list", values: RELEASE_TYPES, description: "Considers only releases of these types." },
  "min-age": { description: "Holds back what is newer than this, such as 7d. On tags it needs a token." },
  asset: { description: "Considers only releases with a file that matches this glob, and lists those files." },
  registry: { description: "For a package: the URL of its registry, in place of the public one." },
} as const satisfies Parameters;

export type QueryParameter = keyof typeof QUERY_PARAMETERS;

export class ParameterError extends BumplineError {
  readonly parameter: string;

  constructor(parameter: string, reason: string) {
    super("invalid", `${parameter}: ${reason}`);
    this.parameter = parameter;
  }
}

/** A look-up led to a host that the service does not reach for its callers. */
export class HostRefusedError extends BumplineError {
  constructor(reason: string) {
    super("invalid", `${reason}, so look-ups may not reach it; the operator can add it to BUMPLINE_LOOKUP_HOSTS`);
  }
}

type ValueOf<P extends Parameter> = P extends { type: "boolean" }
  ? boolean
  : P extends { values: readonly (infer Choice)[] }
    ? P extends { type: "list" }
      ? Choice[]
      : Choice
    : string;

export type Values<Table extends Parameters> = { -readonly [Name in keyof Table]?: ValueOf<Table[Name]> };

/** Checks each given value against its parameter. An empty value counts as not given, as in a workflow file. */
export function readParameters<Table extends Parameters>(
  table: Table,
  get: (name: string) => string | undefined,
): Values<Table> {
  const values: Record<string, unknown> = {};
  for (const [name, parameter] of Object.entries(table)) {
    const text = get(name);
    if (text) values[name] = readValue(name, parameter, text);
  }
  return values as Values<Table>;
}

function readValue(name: string, { type, values }: Parameter, text: string): unknown {
  if (text.length > MAX_VALUE_LENGTH) throw new ParameterError(name, `has more than ${MAX_VALUE_LENGTH} characters`);
  const choices = type === "boolean" ? ["true", "false"] : values;
  if (!choices) return text;
  const choose = (word: string) => {
    const choice = word.trim().toLowerCase();
    if (choices.includes(choice)) return choice;
    throw new ParameterError(name, `"${word}" is not one of ${choices.join(", ")}`);
  };
  if (type === "list") return text.split(",").map(choose);
  return type === "boolean" ? choose(text) === "true" : choose(text);
}
