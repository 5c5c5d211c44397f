import { invalid } from "../../base/errors.ts";

const HOUR = 3_600_000;
const YEAR = 365 * 24 * HOUR;
const UNITS: Record<string, number> = {
  ns: 1e-6,
  us: 1e-3,
  µs: 1e-3,
  μs: 1e-3,
  ms: 1,
  s: 1000,
  m: 60_000,
  h: HOUR,
  d: 24 * HOUR,
  w: 7 * 24 * HOUR,
  mo: YEAR / 12,
  y: YEAR,
};
const TERM = /(\d+(?:\.\d*)?|\.\d+)(ns|[uµμ]s|ms|mo|[smhdwy])/gy;

/** Milliseconds in a Go duration such as `1h30m`, with the further units `d`, `w`, `mo` and `y`. */
export function parseDuration(text: string): number {
  const trimmed = text.trim();
  const unsigned = trimmed.replace(/^[+-]/, "");
  if (unsigned === "0") return 0;
  let [total, read] = [0, 0];
  for (const [term, amount, unit = ""] of unsigned.matchAll(TERM)) {
    total += Number(amount) * (UNITS[unit] ?? 0);
    read += term.length;
  }
  if (read === 0 || read < unsigned.length || !Number.isFinite(total)) {
    throw invalid(`"${text}" is not a duration, such as 90s, 12h, 7d, 2w, 6mo or 1y`);
  }
  return trimmed.startsWith("-") ? -total : total;
}
