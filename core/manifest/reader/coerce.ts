/** Turns YAML into the JSON that a schema expects: letter case, `yes` for true, a number for a text. It does not validate. */
import type * as z from "zod";
import { didYouMean } from "../../base/text/suggest.ts";
import { parseInteger, parseReal } from "../../template/go/numbers.ts";
import { NO_VALUE } from "../../template/go/print.ts";
import { type Entry, isNull, type Scalar, scalarValue, type YamlNode } from "../../template/yaml.ts";
import { type Shape, shapeOf } from "./shape.ts";

type Path = (string | number)[];

/** The keys of the level above or below, which wrong indentation brings here, and where they belong. */
export interface MisplacedKeys {
  schema: z.core.$ZodType;
  place: string;
}

interface CoerceOptions {
  warn(path: Path, at: number, message: string): void;
  hide(secret: string): void;
  warnsOfCase: boolean;
  misplaced?: MisplacedKeys | undefined;
}

const normalize = (key: string) => (key === "depends_on" ? "dependson" : key.toLowerCase());

/** The exact spelling wins over any other. */
export function findEntry(entries: readonly Entry[], key: string): Entry | undefined {
  return entries.find((entry) => entry.key === key) ?? entries.find((entry) => normalize(entry.key) === normalize(key));
}

export function coerce(node: YamlNode, schema: z.core.$ZodType, path: Path, options: CoerceOptions): unknown {
  const { def, meta } = unionOption(shapeOf(schema), node);
  if (node.type === "scalar") {
    if (meta.secret) options.hide(node.text);
    // Many manifests leave `username` without a value, and GitHub takes any.
    if (node.text.includes(NO_VALUE) && path.at(-1) !== "username")
      options.warn(path, node.at, `holds ${NO_VALUE}: is a values file missing?`);
    if (def.type === "object" && path.at(-1) === "findsubmatch") return { pattern: node.text };
    return coerceScalar(node, def);
  }
  if (node.type === "list" && def.type === "array") {
    return node.items.flatMap((item, at) => (isNull(item) ? [] : [coerce(item, def.element, [...path, at], options)]));
  }
  if (node.type === "map" && def.type === "object") return coerceObject(node.entries, def, path, options);
  if (node.type === "map" && def.type === "record") {
    const entries = node.entries.filter((entry) => meta.keepsNull || !isNull(entry.node));
    return Object.fromEntries(
      entries.map(({ key, node }) => [key, isNull(node) ? "" : coerce(node, def.valueType, [...path, key], options)]),
    );
  }
  return toJson(node);
}

function coerceObject(entries: Entry[], def: z.core.$ZodObjectDef, path: Path, options: CoerceOptions) {
  const known = Object.keys(def.shape);
  const result = new Map<string, unknown>();
  for (const entry of entries) {
    const { key, node, at } = entry;
    const name = Object.hasOwn(def.shape, key)
      ? key
      : known.find((candidate) => normalize(candidate) === normalize(key));
    const schema = name === undefined ? def.catchall : def.shape[name];
    if (!schema || (name === undefined && shapeOf(schema).def.type === "never")) {
      // A key that only holds an anchor or names the schema for an editor is no mistake.
      if (/^(x-|[._$])/.test(key)) continue;
      const hint = (path.length === 0 && indentationHint(key, options.misplaced)) || didYouMean(key, known);
      options.warn(path, at, `unknown key "${key}" is ignored${hint}`);
      continue;
    }
    if (name !== undefined && name !== key) {
      const winner = findEntry(entries, name);
      if (winner !== entry) {
        options.warn(path, at, `"${key}" is ignored, because "${winner?.key}" is set too`);
        continue;
      }
      if (options.warnsOfCase) options.warn(path, at, `"${key}" is read as "${name}", which is how to write it`);
    }
    if (isNull(node) || countsAsAbsent(node, shapeOf(schema))) continue;
    result.set(name ?? key, coerce(node, schema, [...path, name ?? key], options));
  }
  return Object.fromEntries(result);
}

function indentationHint(key: string, misplaced: MisplacedKeys | undefined): string {
  const def = misplaced && shapeOf(misplaced.schema).def;
  const isThere = def?.type === "object" && Object.keys(def.shape).some((name) => normalize(name) === normalize(key));
  return isThere ? `; it belongs ${misplaced?.place}` : "";
}

/** Updatecli cannot tell an empty value from an absent one, so it is neither a bad option nor an unsupported key. */
function countsAsAbsent(node: YamlNode, { def, meta }: Shape): boolean {
  if (meta.part || meta.inert) return true;
  if (node.type !== "scalar")
    return Boolean(meta.unsupported) && (node.type === "map" ? node.entries : node.items).length === 0;
  if (meta.unsupported) return !scalarValue(node);
  return node.text === "" && def.type === "enum" && !Object.values(def.entries).includes("");
}

/** The option of a union that has the node's form. */
function unionOption(shape: Shape, node: YamlNode): Shape {
  if (shape.def.type !== "union") return shape;
  const options = shape.def.options.map((option) => unionOption(shapeOf(option), node));
  const own = node.type === "scalar" ? (typeof scalarValue(node)).replace("bigint", "number") : "";
  const forms = { map: ["object", "record"], list: ["array"], scalar: [own, "string", "enum", "number", "boolean"] };
  const chosen = forms[node.type].flatMap((form) => options.filter(({ def }) => def.type === form))[0];
  return chosen ? { def: chosen.def, meta: { ...chosen.meta, ...shape.meta } } : shape;
}

function coerceScalar(node: Scalar, def: Shape["def"]): unknown {
  const { text } = node;
  switch (def.type) {
    case "string":
    case "template_literal":
      return text;
    case "enum": {
      const options = Object.values(def.entries);
      const spellings = [text, text.toLowerCase(), text.toLowerCase().replace(/^regexp/, "regex")];
      return spellings.flatMap((spelling) => options.filter((option) => String(option) === spelling))[0] ?? text;
    }
    case "boolean":
      return /^(true|yes|y|on)$/i.test(text) ? true : /^(false|no|n|off)$/i.test(text) ? false : text;
    case "number":
      return /^[-+.\d]/.test(text) ? numberOr(text) : text;
    default:
      return toJson(node);
  }
}

function numberOr(text: string): number | string {
  const number = parseInteger(text) ?? parseReal(text);
  return number === undefined ? text : Number(number);
}

/** A number that would not print as it was written, such as `1.10`, stays text. */
function toJson(node: YamlNode): unknown {
  if (node.type === "list") return node.items.map(toJson);
  if (node.type === "map") return Object.fromEntries(node.entries.map((entry) => [entry.key, toJson(entry.node)]));
  const value = scalarValue(node);
  if (typeof value !== "bigint" && typeof value !== "number") return value;
  return String(Number(value)) === node.text ? Number(value) : node.text;
}
