/** Tells a chat webhook when a pipeline starts failing, recovers or opens a pull request. */
import { setTimeout as sleep } from "node:timers/promises";
import { BumplineError, hasFault } from "../../base/errors.ts";
import type { HttpClient } from "../../clients/http/types.ts";
import type { Report } from "../../model/report.ts";
import type { RunRecord } from "../store/runs.ts";

const TIMEOUT_MS = 5000;
const RETRY_AFTER_MS = [500, 2000];
/** Slack cuts a message's text at 40,000 characters, and advises 4,000. */
const MAX_LINES = 12;
const MAX_LINE_CHARACTERS = 300;

/** In Slack's markup these three begin links and mentions, such as `<!channel>`. */
const escaped = (text: string) =>
  text
    .replace(/\s+/g, " ")
    .slice(0, MAX_LINE_CHARACTERS)
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;");

/** Undefined when there is nothing to tell. The report is masked, and so is this. */
export function messageFor(run: RunRecord, report: Report, wasFailing: boolean): string | undefined {
  const lines: string[] = [];
  const failed = report.pipelines.filter(({ result }) => result === "failed");
  if (run.result === "failed" && !wasFailing) {
    const [first] = failed.map(({ error, steps }) => steps.find((step) => step.error)?.error ?? error);
    lines.push(`The pipeline ${run.pipelineId} is failing: ${escaped(run.error ?? first ?? "see its last run")}`);
  }
  if (run.result !== "failed" && wasFailing) lines.push(`The pipeline ${run.pipelineId} has recovered.`);

  const opened = new Map<string, string>();
  for (const { name, publications } of report.pipelines) {
    for (const { pullRequest } of publications) {
      if (pullRequest?.state === "created" && !opened.has(pullRequest.url)) opened.set(pullRequest.url, name);
    }
  }
  for (const [url, name] of [...opened].slice(0, MAX_LINES)) {
    lines.push(`The pipeline ${run.pipelineId} opened a pull request for ${escaped(name)}: ${escaped(url)}`);
  }
  if (opened.size > MAX_LINES) lines.push(`It opened ${opened.size - MAX_LINES} more.`);
  return lines.join("\n") || undefined;
}

/** The URL is the credential, so no error repeats it. Gives why the message was not delivered, if it was not. */
export async function deliver(http: HttpClient, url: string, text: string): Promise<string | undefined> {
  const body = JSON.stringify({ text });
  const request = { url, method: "POST", headers: { "content-type": "application/json" }, body };
  for (let attempt = 0; ; attempt++) {
    const reply = await http({ ...request, followRedirects: false, timeoutMs: TIMEOUT_MS, maxBytes: 2 ** 20 }).catch(
      (error) => (error instanceof BumplineError ? error : new BumplineError("invalid", "")),
    );
    if (!(reply instanceof BumplineError) && reply.status < 300) return undefined;
    // After a time-out the message may have arrived.
    const mayPass =
      reply instanceof BumplineError ? reply.fault === "unavailable" : /^(429|5..)$/.test(`${reply.status}`);
    const wait = RETRY_AFTER_MS[attempt];
    if (mayPass && wait) await sleep(wait);
    else if (!(reply instanceof BumplineError)) return `the webhook answered with the status ${reply.status}`;
    else if (hasFault(reply, "unavailable", "timeout", "bad-reply")) return "the webhook did not answer";
    else return "the webhook's URL is not an http(s) address that BUMPLINE_ALLOWED_HOSTS allows";
  }
}
