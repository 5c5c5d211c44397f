/** A run's report for the page of a GitHub Actions job. */
import { appendFileSync, statSync } from "node:fs";
import type { PipelineReport, Report, StepReport } from "../../../core/model/report.ts";
import { describeCounts, MARKS } from "./report.ts";

/** GitHub drops a step's whole summary when it is over 1 MiB, and the step may write more than ours. */
const MAX_BYTES = 900 * 1024;
const MAX_TEXT_LENGTH = 20_000;
const ORDER = ["failed", "changed", "skipped", "success"];

export function appendJobSummary(path: string, report: Report, mode: "diff" | "apply"): void {
  const used = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  appendFileSync(path, jobSummary(report, mode, MAX_BYTES - used));
}

/** Each pipeline is one block of HTML without blank lines, so nothing in it is read as Markdown. */
export function jobSummary(report: Report, mode: "diff" | "apply", maxBytes: number): string {
  const blocks = [`## Bumpline ${mode}`, describeCounts(report, mode)];
  const worstFirst = report.pipelines.toSorted((a, b) => ORDER.indexOf(a.result) - ORDER.indexOf(b.result));
  let size = 0;
  for (const [at, pipeline] of worstFirst.entries()) {
    const block = pipelineBlock(pipeline);
    size += Buffer.byteLength(block) + 2;
    blocks.push(size <= maxBytes ? block : `The job's log has the other ${worstFirst.length - at}.`);
    if (size > maxBytes) break;
  }
  return `\n${blocks.join("\n\n")}\n`;
}

function pipelineBlock({ name, result, error, steps, publications }: PipelineReport): string {
  const links = publications.flatMap(({ pullRequest: pull }) =>
    pull && /^https?:/.test(pull.url) ? ` · <a href="${html(pull.url)}">#${pull.number}</a> ${pull.state}` : [],
  );
  const notes = [error, ...publications.flatMap(({ notes }) => notes)].flatMap((note) => note || []);
  return [
    `<details${result === "failed" ? " open" : ""}><summary>${MARKS[result]} ${html(name)}${links.join("")}</summary>`,
    ...notes.map((note) => `<pre>${html(note)}</pre>`),
    `<ul>${steps.map(stepItem).join("")}</ul></details>`,
  ].join("\n");
}

function stepItem({ result, type, id, value, message, error, warnings, changes }: StepReport): string {
  const found = type === "source" && value ? `: <code>${html(value)}</code>` : "";
  const texts = [error ?? message ?? [], warnings.map((warning) => `warning: ${warning}`)].flat();
  const details = [
    ...texts.map((text) => `<br>${html(text)}`),
    ...changes.map(({ diff }) => `<pre lang="diff">${html(diff)}</pre>`),
  ];
  return `<li>${MARKS[result]} ${type} <code>${html(id)}</code>${found}${details.join("")}</li>`;
}

function html(text: string): string {
  const shown = text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)}…` : text;
  return shown.replace(/[&<>"\r\n]/g, (character) => `&#${character.charCodeAt(0)};`);
}
