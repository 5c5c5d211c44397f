export const KINDS = [
  "latest",
  "lex",
  "regex",
  "semver",
  "regex/semver",
  "time",
  "regex/time",
  "pep440",
  "stable",
] as const;

export type Kind = (typeof KINDS)[number];

export interface FilterSettings {
  /** `regexp` is an older spelling of `regex`. */
  kind?: Kind | "regexp" | "";
  pattern?: string;
  strict?: boolean;
  regex?: string;
  replaceall?: { pattern?: string; replacement?: string };
}
