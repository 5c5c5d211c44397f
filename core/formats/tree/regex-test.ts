import type { Regex } from "../../base/text/regex.ts";
import type { RegexTest } from "./steps.ts";

/** Loads the regular expression engine only for a key that uses it. */
export async function regexTestFor(key: string): Promise<RegexTest | undefined> {
  if (!/[=!]~/.test(key)) return undefined;
  const { compileRegex } = await import("../../base/text/regex.ts");
  const compiled = new Map<string, Regex>();
  return (pattern, text) => {
    const regex = compiled.get(pattern) ?? compileRegex(pattern);
    compiled.set(pattern, regex);
    return regex.test(text);
  };
}
