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
import { type Dependency, dependenciesOf, dependency, worstFirst } from "./dependencies.ts";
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

export function summaryOf(run: RunRecord, report: Report, before?: Summary): Summary {
  const keyOf = ({ manifest, source, pullRequest }: Dependency) => JSON.stringify([manifest, source, pullRequest]);
  const earlier = new Map(before?.dependencies.map((row) => [keyOf(row), row.current]));
  // A run that finds its change on the working branch already has no diff that shows the base's version.
  const dependencies = dependenciesOf(report).map((row) =>
    row.pullRequest ? { ...row, current: earlier.get(keyOf(row)) ?? row.current } : row,
  );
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
 * Notifies of what is new in a finished run, and stores its summary. Call it while the run holds its pipeline's lock.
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
