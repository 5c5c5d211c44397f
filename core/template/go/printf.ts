import { checkLength } from "../limits.ts";
import { isNil, Struct, typeOf, unwrapNumber, type Value } from "../values.ts";
import { exponential, formatFloat, formatValue } from "./print.ts";
import { goQuote } from "./quote.ts";

const DIRECTIVE = /%([-+# 0]*)(\*|\d+)?(?:\.(\*|\d*))?(?:\[(\d+)\])?(.?)/gsu;
const BASES: Record<string, [radix: number, prefix: string]> = {
  v: [10, ""],
  d: [10, ""],
  b: [2, "0b"],
  o: [8, "0"],
  x: [16, "0x"],
  X: [16, "0x"],
};

interface Format {
  verb: string;
  flags: string;
  width: number;
  precision: number | undefined;
}

/** Go's `Sprintf`, with its `%!` remarks for operands that do not fit. */
export function sprintf(format: string, args: Value[]): string {
  let next = 0;
  let reordered = false;
  let length = 0;
  const size = (written: string) => Number(written === "*" ? args[next++] : written) || 0;
  const text = format.replace(DIRECTIVE, (_, flags, writtenWidth = "", writtenPrecision, index, verb) => {
    const width = size(writtenWidth);
    const precision = writtenPrecision === undefined ? undefined : Math.max(size(writtenPrecision), 0);
    checkLength(Math.abs(width) + (precision ?? 0));
    if (verb === "%" || verb === "") return verb || "%!(NOVERB)";
    if (index !== undefined) {
      reordered = true;
      if (index < 1 || index > args.length) return `%!${verb}(BADINDEX)`;
      next = index - 1;
    }
    if (next >= args.length) return `%!${verb}(MISSING)`;
    const how = { verb, flags: width < 0 ? `${flags}-` : flags, width: Math.abs(width), precision };
    const counted = (piece: string) => {
      length += piece.length;
      checkLength(length);
      return piece;
    };
    const value = args[next++];
    if (verb === "T") return counted(pad(typeOf(value), how));
    return formatValue(value, (leaf) => counted(isNil(leaf) && leaf !== value ? "<nil>" : formatOperand(leaf, how)));
  });
  if (reordered || next >= args.length) return text;
  return `${text}%!(EXTRA ${args.slice(next).map(typed).join(", ")})`;
}

const typed = (value: Value) => (isNil(value) ? "<nil>" : `${typeOf(value)}=${formatValue(value)}`);

function formatOperand(value: Value, format: Format): string {
  const { verb } = format;
  let text: string | undefined;
  if (typeof value === "bigint") text = formatInteger(value, format);
  else if (typeof value === "number") text = formatReal(value, format);
  else if (unwrapNumber(value) !== value && !"svq".includes(verb)) return formatOperand(unwrapNumber(value), format);
  else if (typeof value === "string" || value instanceof Struct) text = formatText(String(value), format);
  else if (verb === "v" || (verb === "t" && !isNil(value))) text = formatValue(value);
  return text === undefined ? `%!${verb}(${typed(value)})` : pad(text, format);
}

function pad(text: string, { flags, width }: Format): string {
  const missing = width && Math.max(width - [...text].length, 0);
  return flags.includes("-") ? text + " ".repeat(missing) : (flags.includes("0") ? "0" : " ").repeat(missing) + text;
}

function signed(negative: boolean, digits: string, { verb, flags, width }: Format): string {
  const sign = negative ? "-" : flags.includes("+") && verb !== "v" ? "+" : flags.includes(" ") ? " " : "";
  return sign + (flags.includes("0") && !flags.includes("-") ? digits.padStart(width - sign.length, "0") : digits);
}

function formatInteger(value: bigint, format: Format): string | undefined {
  const { verb, flags, precision } = format;
  const character = () => String.fromCodePoint(value >= 0n && value <= 0x10ffffn ? Number(value) : 0xfffd);
  if (verb === "c") return character();
  if (verb === "q") return goQuote(character(), { mark: "'" });
  if (verb === "U") return `U+${value.toString(16).toUpperCase().padStart(4, "0")}`;
  const [radix, prefix] = BASES[verb] ?? [];
  if (!radix) return undefined;
  const digits = (value < 0n ? -value : value).toString(radix).padStart(precision ?? 0, "0");
  const text = signed(value < 0n, (flags.includes("#") ? prefix : "") + digits, format);
  return verb === "X" ? text.toUpperCase() : text;
}

function formatReal(value: number, format: Format): string | undefined {
  const { verb, precision } = format;
  if (!"vgGeEfF".includes(verb)) return undefined;
  if (!Number.isFinite(value)) return formatFloat(value);
  const [size, decimals] = [Math.abs(value), Math.min(precision ?? 6, 99)];
  const styles: Record<string, () => string> = { e: () => exponential(size, decimals), f: () => fixed(size, decimals) };
  const digits = styles[verb.toLowerCase()]?.() ?? formatFloat(size, precision);
  return signed(value < 0, /[EG]/.test(verb) ? digits.toUpperCase() : digits, format);
}

/** Go rounds an exact half to even, and never switches to an exponent. */
function fixed(size: number, decimals: number): string {
  if (size >= 1e21) return BigInt(size) + (0).toFixed(decimals).slice(1);
  const exact = size.toFixed(100);
  const kept = exact.slice(0, exact.length - 100 + decimals);
  const isHalfAboveEven = /^50*$/.test(exact.slice(kept.length)) && /[02468]\.?$/.test(kept);
  return isHalfAboveEven ? kept.replace(/\.$/, "") : size.toFixed(decimals);
}

function formatText(whole: string, { verb, flags, precision }: Format): string | undefined {
  const text = precision === undefined ? whole : [...whole].slice(0, precision).join("");
  if (verb === "q" && flags.includes("#") && !/[`\n\r]/.test(text)) return `\`${text}\``;
  if (verb === "q" || (verb === "v" && flags.includes("#"))) return goQuote(text, { asciiOnly: flags.includes("+") });
  if (verb === "s" || verb === "v") return text;
  if (verb !== "x" && verb !== "X") return undefined;
  const hex = Buffer.from(text).toString("hex");
  return verb === "x" ? hex : hex.toUpperCase();
}
