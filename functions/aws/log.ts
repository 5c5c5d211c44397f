import { METRICS_NAMESPACE } from "./names.ts";

/** Ids, counts and masked messages only: never a value, a diff or a command's output. */
type Fields = Record<string, string | number | undefined>;

/** Not `console.log`, which Lambda would wrap so that CloudWatch finds no metrics in it. */
function write(line: object): void {
  process.stdout.write(`${JSON.stringify({ timestamp: new Date().toISOString(), ...line })}\n`);
}

export function log(level: "INFO" | "ERROR", message: string, fields: Fields = {}): void {
  write({ level, message, ...fields });
}

/** A log line that CloudWatch also reads as counts, by its embedded metric format. */
export function count(stack: string, message: string, counts: Record<string, number>, fields: Fields = {}): void {
  const Metrics = Object.keys(counts).map((Name) => ({ Name, Unit: "Count" }));
  const CloudWatchMetrics = [{ Namespace: METRICS_NAMESPACE, Dimensions: [["Stack"]], Metrics }];
  write({
    level: "INFO",
    message,
    ...fields,
    ...counts,
    Stack: stack,
    _aws: { Timestamp: Date.now(), CloudWatchMetrics },
  });
}
