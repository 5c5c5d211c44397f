import { type Matcher, RE2JS } from "re2js";
import { invalid, messageOf } from "../errors.ts";

/** Offsets count UTF-16 units, as `String.slice` does. */
export interface Match {
  start: number;
  end: number;
  /** Group 0 is the whole match; a group that took no part is undefined. */
  groups: readonly (string | undefined)[];
  /** Where each group starts and ends. */
  spans: readonly (readonly [start: number, end: number] | undefined)[];
  /** The numbers of the named groups. */
  names: ReadonlyMap<string, number>;
}

export interface Regex {
  pattern: string;
  /** Not counting group 0. */
  groupCount: number;
  test(text: string): boolean;
  find(text: string): Match | undefined;
  findAll(text: string): Match[];
  /** A text is a template for `expand`; what a function returns is used as it is. */
  replaceAll(text: string, replacement: string | ((match: Match) => string)): string;
}

/** Compiles a regular expression in Go's syntax (RE2), which matches in linear time. */
export function compileRegex(pattern: string): Regex {
  const compiled = compile(pattern);
  const groupCount = compiled.groupCount();
  const names = new Map(Object.entries(compiled.namedGroups()));

  function matchOf(matcher: Matcher, text: string): Match {
    const spans: Match["spans"][number][] = [];
    for (let group = 0; group <= groupCount; group++) {
      const start = matcher.start(group);
      spans.push(start < 0 ? undefined : [start, matcher.end(group)]);
    }
    const groups = spans.map((span) => span && text.slice(...span));
    return { start: matcher.start(), end: matcher.end(), groups, spans, names };
  }

  function findAll(text: string): Match[] {
    const matcher = compiled.matcher(text);
    const matches: Match[] = [];
    while (matcher.find()) {
      const match = matchOf(matcher, text);
      // Go skips an empty match that touches the match before it.
      if (match.end > match.start || match.start !== matches.at(-1)?.end) matches.push(match);
    }
    return matches;
  }

  return {
    pattern,
    groupCount,
    test: (text) => compiled.test(text),
    find(text) {
      const matcher = compiled.matcher(text);
      return matcher.find() ? matchOf(matcher, text) : undefined;
    },
    findAll,
    replaceAll(text, replacement) {
      let result = "";
      let copied = 0;
      for (const match of findAll(text)) {
        result += text.slice(copied, match.start);
        result += typeof replacement === "string" ? expand(replacement, match) : replacement(match);
        copied = match.end;
      }
      return result + text.slice(copied);
    },
  };
}

function compile(pattern: string): RE2JS {
  try {
    return RE2JS.compile(pattern);
  } catch (error) {
    const reason = messageOf(error).replace(/^error parsing regexp: /, "");
    const hint = /\(\?<?[=!]|\\[1-9]/.test(pattern) ? " (Go's syntax has no lookaround and no back-references)" : "";
    throw invalid(`"${pattern}" is not a valid regular expression: ${reason}${hint}`, error);
  }
}

const REFERENCE = /\$(?:\$|\{([\p{L}\p{Nd}_]+)\}|([\p{L}\p{Nd}_]+))/gu;

/** Fills in `$1`, `${1}`, `$name` and `$$` as Go does: `$1x` names the group "1x", and an unknown group is empty. */
export function expand(template: string, match: Match): string {
  return template.replace(REFERENCE, (_whole, braced?: string, bare?: string) => {
    const name = braced ?? bare;
    if (name === undefined) return "$";
    const group = /^(0|[1-9]\d*)$/.test(name) ? Number(name) : match.names.get(name);
    return group === undefined ? "" : (match.groups[group] ?? "");
  });
}
