import type { Filter } from "./question.ts";
import type { Mapping } from "./yaml.ts";

/** Look-arounds, back-references and the escapes and classes that Go reads differently, or not at all. */
const ONLY_JAVASCRIPT = /\(\?<?[=!]|\\[^dDwWsSbB\W]|\[\^?\]|\[:/;
const literal = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** A manifest's `versionfilter` that chooses as the query does; or, where there is none, the reason. */
export function versionFilterFor(filter: Filter): Mapping | string {
  const { kind = "stable", prefix, regex, pattern } = filter;
  const strict = filter.strict === "true" || undefined;
  const replaced = filter["replaceall-pattern"];
  const replaceall = replaced ? { pattern: replaced, replacement: filter["replaceall-replacement"] ?? "" } : undefined;

  if (kind.startsWith("regex/")) {
    if (prefix) return "A manifest has no prefix: make it a part of the regular expression.";
    return { kind, regex, pattern, strict, replaceall, output: kind === "regex/semver" ? "tag" : undefined };
  }
  if (!prefix && !regex) return { kind, pattern, strict, replaceall };
  if (prefix && regex) return "A manifest has no prefix: make it a part of the regular expression.";
  if (regex && ONLY_JAVASCRIPT.test(regex.replaceAll("\\\\", ""))) {
    return "Manifests use Go's regular expressions, which have no look-arounds or back-references.";
  }

  const scope = regex ?? `^${literal(prefix ?? "")}`;
  if (kind === "stable") return { kind, regex: scope };
  if (kind === "latest" && !pattern) return { kind: "regex", pattern: scope };
  if (prefix && (kind === "semver" || kind === "time")) {
    // The version may begin inside the prefix, as in `cli/v1.`, and a date's layout may spell the prefix out.
    const stem = prefix.replace(/v?[\d.]*$/, "");
    const start = kind === "time" && pattern?.startsWith(stem) ? 0 : stem.length;
    const capture = `^${literal(prefix.slice(0, start))}(${literal(prefix.slice(start))}.*)$`;
    if (kind === "time") return { kind: "regex/time", regex: capture, pattern };
    return { kind: "regex/semver", regex: capture, pattern: pattern ?? "*", strict, output: "tag" };
  }
  return `A manifest cannot narrow this rule by ${prefix ? "a prefix" : "a regular expression"}. Choose a rule that has a pattern of its own.`;
}
