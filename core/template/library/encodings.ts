import { createHash } from "node:crypto";
import { invalid, messageOf } from "../../base/errors.ts";
import { checkDepth, checkLength } from "../limits.ts";
import { describe, sortedEntries, type Value, WrittenFloat } from "../values.ts";
import { isNull, parseYaml, toValue } from "../yaml.ts";
import { anything, type FunctionGroup, fn, text } from "./define.ts";
import { toYaml } from "./to-yaml.ts";

const BASE32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";

/** Keys are sorted, as in Go. `margin` is the current line's start, or empty for one line. */
function toJson(value: Value, margin: string): string {
  const inner = margin && `${margin}  `;
  const enclose = (open: string, parts: string[], close: string) =>
    parts.length === 0 ? open + close : open + inner + parts.join(`,${inner}`) + margin + close;
  if (Array.isArray(value))
    return enclose(
      "[",
      value.map((item) => toJson(item, inner)),
      "]",
    );
  if (value instanceof Map) {
    const members = sortedEntries(value).map(
      ([key, item]) => `${JSON.stringify(key)}:${margin && " "}${toJson(item, inner)}`,
    );
    return enclose("{", members, "}");
  }
  if (typeof value === "bigint" || value instanceof WrittenFloat) return String(value);
  return JSON.stringify(value ?? null);
}

const escapeAll = (json: string, characters: RegExp) =>
  json.replace(characters, (one) => `\\u${one.charCodeAt(0).toString(16).padStart(4, "0")}`);

function fromJson(json: string): Value {
  const convert = (value: unknown, depth: number): Value => {
    checkDepth(depth);
    if (Array.isArray(value)) return value.map((item) => convert(item, depth + 1));
    if (typeof value !== "object" || value === null) return value as Value;
    return new Map(Object.entries(value).map(([key, item]) => [key, convert(item, depth + 1)]));
  };
  let parsed: unknown;
  try {
    parsed = JSON.parse(json);
  } catch {
    return undefined;
  }
  return convert(parsed, 0);
}

/** As in Helm, a mistake becomes part of the result. */
function fromYaml(yaml: string, empty: Value, failed: (message: string) => Value): Value {
  try {
    const [node] = parseYaml(yaml);
    const value = node && !isNull(node) ? toValue(node) : empty;
    return describe(value) === describe(empty) ? value : failed(`the YAML is not ${describe(empty)}`);
  } catch (error) {
    return failed(messageOf(error));
  }
}

function regroup(values: Iterable<number>, from: number, to: number, pads: boolean): number[] {
  const groups: number[] = [];
  let [held, bits] = [0, 0];
  for (const value of values) {
    held = ((held << from) | value) & 0xffff;
    for (bits += from; bits >= to; bits -= to) groups.push((held >> (bits - to)) & (2 ** to - 1));
  }
  if (pads && bits > 0) groups.push((held << (to - bits)) & (2 ** to - 1));
  return groups;
}

function toBase32(value: string): string {
  checkLength(value.length * 1.6);
  const digits = regroup(Buffer.from(value), 8, 5, true).map((digit) => BASE32[digit]);
  return digits.join("").padEnd(Math.ceil(digits.length / 8) * 8, "=");
}

/** Sprig gives its error message as the result, which could end up in a file. */
function digitsOf(encoded: string, alphabet: RegExp, block: number): string {
  const joined = encoded.replace(/[\r\n]/g, "");
  if (joined.length % block !== 0 || !alphabet.test(joined)) throw invalid("the text is not in that encoding");
  return joined.replaceAll("=", "");
}

function adler32(value: string): string {
  let [low, high] = [1, 0];
  for (const byte of Buffer.from(value)) {
    low = (low + byte) % 65521;
    high = (high + low) % 65521;
  }
  return String(high * 65536 + low);
}

const hash = (name: string) => fn([text], (value) => createHash(name).update(value).digest("hex"));

export const encodings: FunctionGroup = {
  toJson: fn([anything], (value) => escapeAll(toJson(value, ""), /[<>&\u2028\u2029]/g)),
  toPrettyJson: fn([anything], (value) => escapeAll(toJson(value, "\n"), /[<>&\u2028\u2029]/g)),
  toRawJson: fn([anything], (value) => escapeAll(toJson(value, ""), /[\u2028\u2029]/g)),
  fromJson: fn([text], fromJson),
  mustFromJson: fn([text], (json) => {
    const value = fromJson(json);
    if (value === undefined) throw invalid("the text is not JSON");
    return value;
  }),
  toYaml: fn([anything], toYaml),
  fromYaml: fn([text], (yaml) => fromYaml(yaml, new Map(), (message) => new Map([["Error", message]]))),
  fromYamlArray: fn([text], (yaml) => fromYaml(yaml, [], (message) => [message])),
  b64enc: fn([text], (value) => Buffer.from(value).toString("base64")),
  b64dec: fn([text], (value) => Buffer.from(digitsOf(value, /^[A-Za-z\d+/]*={0,2}$/, 4), "base64").toString()),
  b32enc: fn([text], toBase32),
  b32dec: fn([text], (value) => {
    const digits = [...digitsOf(value, /^[A-Z2-7]*={0,6}$/, 8)].map((digit) => BASE32.indexOf(digit));
    return Buffer.from(regroup(digits, 5, 8, false)).toString();
  }),
  sha1sum: hash("sha1"),
  sha256sum: hash("sha256"),
  sha512sum: hash("sha512"),
  adler32sum: fn([text], adler32),
};
