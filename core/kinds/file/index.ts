import { invalid, notFound } from "../../base/errors.ts";
import { trimLineEnds } from "../../base/text/lines.ts";
import { compileRegex, expand, type Match, type Regex } from "../../base/text/regex.ts";
import {
  needsCr,
  rangeOfLine,
  replaceLine,
  replaceMatches,
  replaceWhole,
  withLf,
  withoutLastCr,
} from "../../formats/text.ts";
import { defineKind, type InputContext, type TargetOutcome } from "../../model/kind.ts";
import { editFiles } from "../files/edit.ts";
import { presence, readOneFile, testEveryFile } from "../files/read.ts";
import { reachOfFiles } from "../files/spec.ts";
import { check, type Spec, spec } from "./spec.ts";

const noMatch = (pattern: string) => notFound(`nothing matches "${pattern}"`);

/** The input keeps its line end where it stands for a whole file. */
const givenText = ({ line }: Spec, { input, lineEnd = "" }: InputContext) => (line ? input : input + lineEnd);

/** The part of the file that a source or a condition looks at. A line past the end is empty. */
function selectedText({ line }: Spec, text: string, regex: Regex | undefined): string {
  if (!line) return regex && needsCr(regex, text) ? text : withLf(text);
  const range = rangeOfLine(text, line);
  return range ? text.slice(range.start, range.end) : "";
}

/** References to groups that do not exist. Go drops them silently: `$1` followed by `2.0` reads as `$12`, then `.0`. */
function unknownGroups(template: string, match: Match): string[] {
  const full = { ...match, groups: match.groups.map(() => "x") };
  return (template.match(/\$(?:\$|\{\w+\}|\w+)/g) ?? []).filter((reference) => expand(reference, full) === "");
}

async function replacePattern(spec: Spec, pattern: string, context: InputContext): Promise<TargetOutcome> {
  const regex = compileRegex(pattern);
  const template = spec.replacepattern || spec.content || context.input;
  let unknown: string[] | undefined;
  const { transitions, matched } = await editFiles(spec, context, template, (text) => {
    const edit = replaceMatches(text, regex, (match) => {
      unknown ??= unknownGroups(template, match);
      return expand(template, match);
    });
    const isChanged = edit && edit.text !== text;
    if (isChanged && replaceMatches(edit.text, regex, (match) => expand(template, match))?.changes.length) {
      const hint = template.endsWith("\n") ? "; its line end may come from a | block, where |- has none" : "";
      return {
        ...edit,
        warnings: [`every run will change the file again, since the pattern matches what replaces it${hint}`],
      };
    }
    if (!edit && !spec.searchpattern) throw noMatch(pattern);
    return edit;
  });
  if (matched === 0) throw notFound(`no file has a match for "${pattern}"`);
  if (unknown?.[0]) {
    context.warn(`${unknown[0]} names no group and is left out; write \${1} for a group, and $$ for a dollar sign`);
  }
  return { transitions };
}

export default defineKind<Spec>({
  summary: "Reads, checks or replaces a whole file, one line, or the matches of a regular expression.",
  spec,
  check,
  reach: reachOfFiles,

  source: (spec, context) =>
    readOneFile(spec, context, (text) => {
      const regex = spec.matchpattern ? compileRegex(spec.matchpattern) : undefined;
      const selected = selectedText(spec, text, regex);
      const matches = regex?.findAll(selected).map((match) => withoutLastCr(match, selected));
      if (matches?.length === 0) throw noMatch(spec.matchpattern ?? "");
      const value = matches?.map(({ groups }) => groups[0]).join("\n") ?? selected;
      if (value.includes("\0")) throw invalid("it is a binary file, and a source's value must be text");
      return { value };
    }),

  async condition(spec, context) {
    if (spec.content && context.input) {
      throw invalid("content cannot be used together with a source's value; set disablesourceinput: true");
    }
    const expected = spec.content || givenText(spec, context);
    const regex = spec.matchpattern ? compileRegex(spec.matchpattern) : undefined;
    const what = spec.line ? `line ${spec.line}` : "the content";
    return testEveryFile(spec, context, (text) => {
      const selected = selectedText(spec, text, regex);
      const found = (met: boolean) => presence(`a match for "${spec.matchpattern}"`, met);
      if (regex && !regex.test(selected)) return spec.searchpattern ? undefined : found(false);
      if (!expected) return regex ? found(true) : presence(what, !spec.line || selected !== "");
      const met = withLf(selected) === withLf(expected);
      const source = spec.content ? "the given text" : "the source's value";
      if (!met && trimLineEnds(selected) === trimLineEnds(expected)) {
        context.warn(`${what} differs from ${source} only in its line end; set line: 1 to compare without it`);
      }
      const hint = regex && !spec.content ? "; to check only the pattern, set disablesourceinput: true" : "";
      return { met, message: met ? `${what} equals ${source}` : `${what} differs from ${source}${hint}` };
    });
  },

  async target(spec, context) {
    const { matchpattern, line, template, templatedata = {} } = spec;
    if (matchpattern) return replacePattern(spec, matchpattern, context);
    const content = template
      ? await (await import("./template.ts")).renderTemplate(template, templatedata, context)
      : spec.content || givenText(spec, context);
    const { transitions } = await editFiles(spec, context, content, (text) =>
      line ? replaceLine(text, line, content) : replaceWhole(text, content),
    );
    return { transitions };
  },
});
