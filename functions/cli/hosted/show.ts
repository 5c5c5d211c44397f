import * as z from "zod";
import { pipelineList, runList } from "../../api/hosted/schemas.ts";
import { printJson, printLine, stderr, stdout } from "../render/output.ts";
import { openTerminal } from "../render/terminal.ts";
import { connect, pipelinePath } from "./client.ts";

const PAGE = 100;

const toSecond = (time: string | null | undefined) => time?.replace(/\.\d+Z$/, "Z");

async function readPages<Page extends { next: string | null }, Item>(
  path: string,
  schema: z.ZodType<Page>,
  itemsOf: (page: Page) => Item[],
  limit = Infinity,
): Promise<Item[]> {
  const service = await connect(process.env);
  const items: Item[] = [];
  const query = new URLSearchParams();
  for (;;) {
    query.set("limit", String(Math.min(limit - items.length, PAGE)));
    const page = await service(`${path}?${query}`, schema);
    items.push(...itemsOf(page));
    if (!page.next || items.length >= limit) return items;
    query.set("after", page.next);
  }
}

function printTable(headings: string[], rows: (string | null | undefined)[][], whenEmpty: string): void {
  const { print, paint } = openTerminal(stdout);
  const cells = [headings, ...rows].map((row) => row.map((cell) => cell ?? "-"));
  const widths = headings.map((_, column) => cells.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0));
  const lines = cells.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join("  "));
  print(
    rows.length === 0
      ? whenEmpty
      : lines.map((line, at) => paint(at === 0 ? "bold" : undefined, line.trimEnd())).join("\n"),
  );
}

export async function list({ json }: { json?: boolean }): Promise<void> {
  const pipelines = await readPages("/v1/pipelines", pipelineList, (page) => page.pipelines);
  if (json) return printJson({ pipelines });
  const rows = pipelines.map(({ id, mode, schedule, timezone, nextRunAt, lastRun, currentRun, watch }) => [
    id,
    mode,
    schedule?.startsWith("cron") ? `${schedule} ${timezone}` : schedule,
    toSecond(nextRunAt) ?? (watch ? "on a change" : undefined),
    toSecond((currentRun ?? lastRun)?.createdAt),
    currentRun?.status ?? lastRun?.result,
  ]);
  printTable(["ID", "MODE", "SCHEDULE", "NEXT RUN", "LAST RUN", "RESULT"], rows, "no pipelines");
  const errors = openTerminal(stderr);
  for (const { id, watcher } of pipelines) {
    for (const { upstream, error, retryAt } of watcher?.problems ?? []) {
      const next = retryAt ? `; it is asked again at ${toSecond(retryAt)}` : "";
      errors.print(errors.paint(undefined, `${id} cannot watch ${upstream}: ${error}${next}`));
    }
  }
}

export async function history(id: string, { json, limit }: { json?: boolean; limit: number }): Promise<void> {
  const runs = await readPages(`${pipelinePath(id)}/runs`, runList, (page) => page.runs, limit);
  if (json) return printJson({ runs });
  const rows = runs.map(({ id, createdAt, trigger, mode, status, result, startedAt, finishedAt }) => [
    id,
    toSecond(createdAt),
    trigger,
    mode,
    result ?? status,
    startedAt && finishedAt && `${((Date.parse(finishedAt) - Date.parse(startedAt)) / 1000).toFixed(1)} s`,
  ]);
  printTable(["RUN", "REQUESTED", "TRIGGER", "MODE", "RESULT", "TOOK"], rows, "no runs");
}

export async function remove(id: string, { json }: { json?: boolean }): Promise<void> {
  const path = pipelinePath(id);
  await (await connect(process.env))(path, z.undefined(), { method: "DELETE" });
  printLine(json ? JSON.stringify({ removed: id }) : `removed ${id}`);
}
