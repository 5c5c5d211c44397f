import type { Report } from "../../../core/model/report.ts";

/** A Lambda's reply is at most 6 MiB, and holds the body as a JSON string. */
const MAX_REPLY_BYTES = 6_000_000;
const LENGTHS = [1_000_000, 100_000, 10_000, 1000, 200];

export const fitsInReply = (body: unknown) =>
  Buffer.byteLength(JSON.stringify(JSON.stringify(body))) <= MAX_REPLY_BYTES;

/** Cuts the longest texts until the report fits in one reply, and at worst leaves out the steps. */
export function truncateReport(report: Report): Report & { truncated: boolean } {
  if (fitsInReply(report)) return { ...report, truncated: false };
  for (const length of LENGTHS) {
    const cut = (_: string, value: unknown) =>
      typeof value === "string" && value.length > length
        ? `${value.slice(0, length)}… (${value.length - length} more characters)`
        : value;
    const shorter: Report = JSON.parse(JSON.stringify(report, cut));
    if (fitsInReply(shorter)) return { ...shorter, truncated: true };
  }
  return { pipelines: report.pipelines.map((pipeline) => ({ ...pipeline, steps: [] })), truncated: true };
}
