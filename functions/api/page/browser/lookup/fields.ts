import type { QueryParameter } from "../../../../../core/lookup/parameters.ts";
import type { Kind } from "../../../../../core/versions/kinds.ts";

/** Without a kind, the API orders tags as the find-latest-tag Action does. */
export type Rule = Kind | "";

export interface Field {
  name: QueryParameter;
  label: string;
  example?: string;
  /** The values to choose from, with their labels. */
  choices?: Record<string, string>;
  /** Default: all. */
  rules?: Rule[];
  /** Default: both. */
  only?: "repository" | "package";
  /** Kept under "More filters". */
  isRare?: boolean;
}

const RULES: Record<Rule, string> = {
  stable: "Latest stable version",
  semver: "Semantic version in a range",
  "regex/semver": "Semantic version in a pattern",
  time: "Latest date",
  "regex/time": "Latest date in a pattern",
  pep440: "Python version in a range",
  latest: "Most recent",
  regex: "Most recent that matches",
  lex: "Last in the alphabet",
  "": "As find-latest-tag or the registry does",
};

const SOURCES = {
  "": "All tags",
  release: "Releases",
  "release,prerelease": "Releases and prereleases",
  prerelease: "Prereleases",
  latest: "The release marked latest",
};

const WITH_REGEX: Rule[] = ["regex", "regex/semver", "regex/time"];

/** A parameter whose meaning depends on the rule has a field for each meaning. */
export const FIELDS: Field[] = [
  { name: "kind", label: "Choose", choices: RULES },
  { name: "type", label: "From", choices: SOURCES, only: "repository" },
  { name: "registry", label: "Registry", example: "https://charts.example.com", only: "package" },
  { name: "regex", label: "Capturing pattern", example: "^cli/v(.+)$", rules: ["regex/semver", "regex/time"] },
  { name: "pattern", label: "Range", example: "^1.2", rules: ["semver", "regex/semver"] },
  { name: "pattern", label: "Range", example: ">=1.2,<2", rules: ["pep440"] },
  { name: "pattern", label: "Date layout", example: "2006-01-02", rules: ["time", "regex/time"] },
  { name: "pattern", label: "Pattern", example: "^v1\\.", rules: ["regex"] },
  { name: "prefix", label: "Starting with", example: "v1." },
  { name: "pattern", label: "Exact name", rules: ["latest"], isRare: true },
  {
    name: "regex",
    label: "Matching",
    example: "^v\\d+\\.",
    rules: ["", "stable", "semver", "time", "pep440", "latest", "regex", "lex"],
    isRare: true,
  },
  { name: "exclude", label: "Except", example: "-alpine$", isRare: true },
  { name: "asset", label: "With a file", example: "*linux*amd64*", only: "repository", isRare: true },
  { name: "min-age", label: "At least this old", example: "7d", isRare: true },
  {
    name: "strict",
    label: "Spelling",
    choices: { "": "Any, such as v1.2", true: "Strict: 1.2.0 only" },
    rules: ["semver", "regex/semver"],
    isRare: true,
  },
  {
    name: "sort-tags",
    label: "Order",
    choices: { "": "Default", true: "Greatest tag", false: "First that GitHub lists" },
    rules: [""],
    only: "repository",
    isRare: true,
  },
  { name: "replaceall-pattern", label: "First replace", example: "_", rules: WITH_REGEX, isRare: true },
  { name: "replaceall-replacement", label: "Replace with", example: ".", rules: WITH_REGEX, isRare: true },
];
