/** What each pipeline's last run found, kept in one partition so that the overview is one query. */
import * as z from "zod";
import type { Environment } from "../../base/environment.ts";
import type { Item } from "../../clients/store/table.ts";
import type { Report } from "../../model/report.ts";
import type { Platform } from "../platform.ts";
import { guardedHttp } from "../runtime/services.ts";
import { checkFormat, damaged } from "../store/documents.ts";
import { plainCodec } from "../store/encryption.ts";
import { FORMAT, NOTIFY_URL, secretName, summaryKey } from "../store/keys.ts";
import type { RunRecord } from "../store/runs.ts";
import { type Dependency, dependenciesOf, dependency, saysDeclined, worstFirst } from "./dependencies.ts";
import { deliver, messageFor } from "./notify.ts";

/** Within the table's 400 KB. */
const MAX_BYTES = 350_000;

const summary = z.object({
  incarnation: z.string(),
  runId: z.string(),
  finishedAt: z.number(),
  isFailing: z.boolean(),
  /** Why the last notification was not delivered. */
  undelivered: z.string().optional(),
  dependencies: z.array(dependency),
});

export type Summary = z.infer<typeof summary>;

export function decodeSummary({ pk, sk, format, data }: Item): Summary {
  checkFormat(format, `the item ${pk}/${sk}`);
  const parsed = summary.safeParse(data instanceof Uint8Array && plainCodec.decode(`${pk}/${sk}`, data));
  if (!parsed.success) throw damaged(`the item ${pk}/${sk}`);
  return parsed.data;
}

const isDeclined = ({ state, note }: Dependency) => state === "held" && saysDeclined(note);
const isInPullRequest = (row: Dependency) => row.state === "proposed" || isDeclined(row);

/**
 * Targets read the working branch, so a change that was pushed earlier looks like no change, just as that of a
 * manifest which only shares the branch does. The rows of the run before tell them apart, and know the base's version.
 */
function withPullRequests(rows: Dependency[], before: Dependency[]): Dependency[] {
  const keyOf = ({ manifest, source, pullRequest }: Dependency) => JSON.stringify([manifest, source, pullRequest?.url]);
  const earlier = new Map(before.map((row) => [keyOf(row), row]));
  const explained = new Set(
    [...before, ...rows].flatMap((row) => (isInPullRequest(row) && row.pullRequest?.url) || []),
  );
  // A declined change stays on the branch, where the next one replaces it.
  const declined = new Map(
    before.filter(isDeclined).map((row) => [JSON.stringify([row.manifest, row.source, row.latest]), row]),
  );
  return rows.map((row) => {
    if (!row.pullRequest) return row;
    const known = earlier.get(keyOf(row)) ?? declined.get(JSON.stringify([row.manifest, row.source, row.current]));
    if (row.state !== "current") return { ...row, current: known?.current ?? row.current };
    if (!known && explained.has(row.pullRequest.url)) return { ...row, note: null, pullRequest: null };
    return { ...row, state: saysDeclined(row.note) ? "held" : "proposed", current: known?.current ?? null };
  });
}

/** A step that fails or is skipped tells nothing, so its row keeps what the run before knew of the same dependency. */
function withLastKnown(rows: Dependency[], before: Dependency[]): Dependency[] {
  const keyOf = ({ manifest, source }: Dependency) => JSON.stringify([manifest, source]);
  const earlier = new Map<string, Dependency | undefined>();
  // Rows of the same name cannot be told apart.
  for (const row of before) earlier.set(keyOf(row), earlier.has(keyOf(row)) ? undefined : row);
  return rows.map((row) => {
    const known = earlier.get(keyOf(row));
    if (!known || (row.state !== "failing" && row.state !== "held")) return row;
    return {
      ...row,
      current: row.current ?? known.current,
      latest: row.latest ?? known.latest,
      pullRequest: row.pullRequest ?? (row.state === "failing" ? known.pullRequest : null),
    };
  });
}

export function summaryOf(run: RunRecord, report: Report, before?: Summary): Summary {
  const earlier = before?.dependencies ?? [];
  const dependencies = withLastKnown(withPullRequests(dependenciesOf(report), earlier), earlier);
  const { incarnation, id: runId, finishedAt = 0, result } = run;
  return {
    incarnation,
    runId,
    finishedAt,
    isFailing: result === "failed",
    dependencies: dependencies.sort(worstFirst),
  };
}

/**
 * Notifies of what is new in a finished run, and stores its summary.
 * It can be repeated; a process that dies in between sends the message twice rather than never.
 */
export async function summarizeRun(platform: Platform, run: RunRecord, report: Report, env: Environment) {
  const key = summaryKey(run.pipelineId);
  const item = await platform.table.get(key);
  const stored = item && decodeSummary(item);
  const before = stored?.incarnation === run.incarnation ? stored : undefined;
  if (before && (before.runId === run.id || before.finishedAt > (run.finishedAt ?? 0))) return;

  let undelivered = before?.undelivered;
  const text = messageFor(run, report, before?.isFailing ?? false);
  if (text) {
    const url = (await platform.secrets.get(secretName(run.pipelineId, NOTIFY_URL))) ?? (await platform.notifyUrl());
    undelivered = url ? await deliver(guardedHttp(env), url.trim(), text) : undefined;
  }
  const value = { ...summaryOf(run, report, before), undelivered };
  let data = plainCodec.encode("", value);
  while (data.length > MAX_BYTES) {
    value.dependencies.length = Math.floor(value.dependencies.length * 0.8);
    data = plainCodec.encode("", value);
  }
  await platform.table.put({ ...key, format: FORMAT, data });
}
