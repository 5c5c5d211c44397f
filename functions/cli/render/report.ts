import type { Problem } from "../../../core/model/pipeline.ts";
import type { PipelineReport, Publication, Report, Result, StepReport } from "../../../core/model/report.ts";
import type { Colour, Terminal } from "./terminal.ts";

export const MARKS: Record<Result, string> = { success: "✔", changed: "⚠", failed: "✗", skipped: "-" };
const COLOURS: Record<Result, Colour> = { success: "green", changed: "yellow", failed: "red", skipped: "dim" };
const DIFF_COLOURS: Record<string, Colour> = { "+": "green", "-": "red", "@": "cyan" };
const SHOWN_LINES = 20;
const SHOWN_CHARACTERS = 4000;

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function exitCodeOf({ pipelines }: Report): 0 | 1 {
  return pipelines.some(({ result }) => result === "failed") ? 1 : 0;
}

/** In the form that editors and CI logs turn into a link. */
export function formatProblem({ file, line, severity, message }: Problem, { paint }: Terminal): string {
  const place = paint("bold", line ? `${file}:${line}:` : `${file}:`);
  return `${place} ${paint(severity === "error" ? "red" : "yellow", `${severity}:`)} ${paint(undefined, message)}`;
}

export function printHeading({ name, file }: PipelineReport, { print, paint }: Terminal): void {
  print(`\n${paint("bold", oneLine(name))} ${paint("dim", `(${file})`)}`);
}

export function printStep(step: StepReport, terminal: Terminal): void {
  const { print, paint } = terminal;
  const block = (colour: Colour | undefined, text: string | null) => {
    // The bar also keeps a line of someone else's text from reading as a command to the CI system.
    if (text)
      print(
        linesOf(text, terminal.verbose)
          .map((line) => `    ${paint("dim", "│")} ${paint(colour, line)}`)
          .join("\n"),
      );
  };
  const value = step.type === "source" ? step.value : null;
  const fitsInline = value !== null && value.length <= 200 && !value.includes("\n");
  const title = `${step.type} ${oneLine(step.id)}${step.name === step.id ? "" : ` (${oneLine(step.name)})`}`;
  print(
    `  ${mark(step.result, terminal)} ${paint(undefined, title)}${fitsInline ? `: ${paint("bold", value || '""')}` : ""}`,
  );
  block("dim", step.log);
  if (!fitsInline) block(undefined, value);
  const isRepeated = (text: string) => step.warnings.includes(text) || step.log?.includes(`\n${text}`);
  if (step.message && !isRepeated(step.message)) block(undefined, step.message);
  for (const warning of step.warnings) block("yellow", `warning: ${warning}`);
  block("red", step.error);
  for (const { diff } of step.changes) {
    const lines = diff.replace(/\n$/, "").split("\n");
    print(lines.map((line, at) => paint(at < 2 ? "bold" : DIFF_COLOURS[line.charAt(0)], line)).join("\n"));
  }
}

/** Each pipeline's result with what it published, then the counts. */
export function printOutcome(report: Report, terminal: Terminal, mode?: "diff" | "apply"): void {
  const { print, paint } = terminal;
  print(`\n${paint("bold", "Summary")}`);
  for (const { name, result, error, publications } of report.pipelines) {
    print(`  ${mark(result, terminal)} ${paint(undefined, oneLine(name))}`);
    for (const line of publications.flatMap(describePublication)) print(`      ${paint(undefined, oneLine(line))}`);
    if (error) print(`      ${paint("red", oneLine(error))}`);
  }
  print(`\n${describeCounts(report, mode)}`);
}

export function describeCounts({ pipelines }: Report, mode?: "diff" | "apply"): string {
  const count = (result: Result) => pipelines.filter((pipeline) => pipeline.result === result).length;
  const changed = `${count("changed")} ${mode === "diff" ? "would change" : "changed"}`;
  const others = `${count("success")} succeeded, ${count("skipped")} skipped, ${count("failed")} failed`;
  return `${counted(pipelines.length, "pipeline")}: ${changed}, ${others}`;
}

function describePublication({ result, repository, branch, pullRequest, notes }: Publication): string[] {
  return [
    ...(result === "published" && branch ? [`pushed ${branch}${repository ? ` to ${repository}` : ""}`] : []),
    ...(pullRequest ? [`pull request ${pullRequest.state}: ${pullRequest.url}`] : []),
    ...notes,
  ];
}

function mark(result: Result, { paint }: Terminal): string {
  return paint(COLOURS[result], MARKS[result]);
}

function oneLine(text: string): string {
  return text.trim().replace(/[\r\n]+/g, " ");
}

/** A long text keeps its first line, which in a log is the command, and its end. */
function linesOf(text: string, whole: boolean): string[] {
  const lines = text.trimEnd().split("\n");
  if (whole) return lines;
  const hidden = lines.length - SHOWN_LINES;
  if (hidden > 1) lines.splice(1, hidden, `… ${hidden} more lines; --debug shows them`);
  return lines.map((line) => (line.length > SHOWN_CHARACTERS ? `${line.slice(0, SHOWN_CHARACTERS)}…` : line));
}
