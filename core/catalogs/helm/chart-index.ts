import * as z from "zod";
import { messageOf } from "../../base/errors.ts";
import { badReply, parseReply } from "../../clients/http/reply.ts";
import { listAt, mapAt, type Span, scalarAt } from "./outline.ts";

const scalar = z.union([z.string(), z.number().transform(String)]);
const entries = z.array(z.object({ version: scalar.nullish(), created: scalar.nullish() }).nullable()).nullable();
const wholeIndex = z.object({
  apiVersion: z.string().min(1),
  entries: z.record(z.string(), z.unknown()).nullish(),
});

export type Entry = NonNullable<NonNullable<z.infer<typeof entries>>[number]>;

/** Gives a chart's entries, or undefined when the index has no such chart. */
export type ChartIndex = (chart: string) => Promise<Entry[] | undefined>;

/** Reads as little of an index as its layout allows: two keys of an entry, else the entry, the chart or everything. */
export function openIndex(text: string, where: string): ChartIndex {
  const charts = outlineCharts(text);
  let whole: Promise<Map<string, unknown>> | undefined;
  const toEntries = (data: unknown) => parseReply(data, entries, where)?.filter((entry) => entry !== null) ?? [];

  return async (chart) => {
    const span = charts?.get(chart);
    if (charts && !span) return undefined;
    // Reading a part fails when an alias in it points elsewhere.
    const found = span && (await readEntries(text, span, toEntries).catch(() => undefined));
    if (found) return found;
    whole ??= parseWhole(text, where);
    const all = await whole;
    return all.has(chart) ? toEntries(all.get(chart)) : undefined;
  };
}

function outlineCharts(text: string): Map<string, Span> | undefined {
  const root = mapAt(text, { start: /^---\r?\n/.exec(text)?.[0].length ?? 0, end: text.length });
  const [apiVersion, charts] = [root?.get("apiVersion"), root?.get("entries")];
  return apiVersion && charts && scalarAt(text, apiVersion) ? mapAt(text, charts) : undefined;
}

async function readEntries(text: string, chart: Span, toEntries: (data: unknown) => Entry[]): Promise<Entry[]> {
  const parsePart = async (start: number, end: number) => toEntries(await parseYaml(text.slice(start, end)));
  const items = listAt(text, chart);
  if (!items) return parsePart(chart.start, chart.end);
  const found: Entry[] = [];
  for (const item of items) {
    const entry = scanEntry(text, item);
    found.push(...(entry ? [entry] : await parsePart(text.lastIndexOf("\n", item.start - 1) + 1, item.end)));
  }
  return found;
}

function scanEntry(text: string, item: Span): Entry | undefined {
  const keys = mapAt(text, item);
  const [versionAt, createdAt] = [keys?.get("version"), keys?.get("created")];
  const [version, created] = [versionAt && scalarAt(text, versionAt), createdAt && scalarAt(text, createdAt)];
  return version === undefined || (createdAt && created === undefined) ? undefined : { version, created };
}

/** The failsafe schema keeps `1.10` as it is written. */
export async function parseYaml(text: string): Promise<unknown> {
  const { parse } = await import("yaml");
  return parse(text, { schema: "failsafe", customTags: ["null"], merge: true, uniqueKeys: false, logLevel: "error" });
}

async function parseWhole(text: string, where: string): Promise<Map<string, unknown>> {
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch {
    data = await parseYaml(text).catch((error) => {
      throw badReply(where, `is not a Helm index: ${messageOf(error).split("\n")[0]}`);
    });
  }
  const index = wholeIndex.safeParse(data).data;
  if (!index) throw badReply(where, "is not a Helm index: it needs an apiVersion and a map of entries");
  return new Map(Object.entries(index.entries ?? {}));
}
