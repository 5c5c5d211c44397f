import type * as z from "zod";
import type { Masker } from "../../base/text/masker.ts";
import type { SpecProblem } from "../../model/kind.ts";
import type { Place, Problem } from "../../model/pipeline.ts";
import { hasPlaceholder } from "../../model/placeholders.ts";
import { type Entry, isNull, type YamlNode } from "../../template/yaml.ts";
import { hideSecret } from "../secrets.ts";
import { coerce, findEntry, type MisplacedKeys } from "./coerce.ts";
import { checkAgainst } from "./schema-problems.ts";

/** A part of a manifest, with the keys that lead to it. */
export interface Part {
  node: YamlNode | undefined;
  /** Such as `targets.chart.spec`; empty at the top. */
  label: string;
  at: number;
}

export interface Parsed<T> {
  /** As written, in the schema's own spellings. */
  value: unknown;
  /** Absent when the value does not fit, or a placeholder stands in the way of knowing. */
  data: T | undefined;
  problems: SpecProblem[];
}

/** A shorter value could be part of a text by chance. */
const MIN_RECOGNISED_LENGTH = 4;

const labelled = (label: string, path: SpecProblem["path"]) =>
  path.reduce<string>(
    (text, key) => (typeof key === "number" ? `${text}[${key}]` : text ? `${text}.${key}` : key),
    label,
  );

/** Follows keys in any letter case. Where the path ends early, `at` is the last place that exists. */
export function partAt(from: Part, ...path: SpecProblem["path"]): Part {
  let { node, at } = from;
  for (const key of path) {
    const entry = node?.type === "map" ? findEntry(node.entries, String(key)) : undefined;
    node = node?.type === "list" ? node.items[Number(key)] : entry?.node;
    at = entry?.at ?? node?.at ?? at;
  }
  return { node: isNull(node) ? undefined : node, label: labelled(from.label, path), at };
}

/** Reads the parts of one document, and collects what is wrong with them. */
export class Reader {
  readonly problems: Problem[] = [];
  readonly fatalErrors: Problem[] = [];
  /** What the fields for credentials hold, placeholders included. */
  readonly secretFields: string[] = [];
  readonly placeOf: (at: number) => Place;
  readonly #masker: Masker;
  /** The environment variables that the template read. */
  readonly #variables: ReadonlyMap<string, string>;

  constructor(placeOf: (at: number) => Place, masker: Masker, variables: ReadonlyMap<string, string>) {
    this.#variables = variables;
    this.placeOf = placeOf;
    this.#masker = masker;
  }

  warn(part: Omit<Part, "node">, message: string): void {
    this.#report("warning", part, message);
  }

  /** An error that fails only its own step. Returns the message. */
  stepError(part: Omit<Part, "node">, message: string): string {
    return this.#report("error", part, message).message;
  }

  /**
   * A `stepError` in a value that the run checks again. If it came from the environment, it says nothing against the
   * manifest, which is often validated with stand-ins for its variables: that gives a warning and no defect.
   */
  valueError(part: Part, message: string): string[] {
    const text = part.node?.type === "scalar" ? part.node.text : "";
    const isIn = (value: string) => (value.length >= MIN_RECOGNISED_LENGTH ? text.includes(value) : text === value);
    const [name] = [...this.#variables].find(([, value]) => value !== "" && isIn(value)) ?? [];
    if (name === undefined) return [this.stepError(part, message)];
    this.warn(part, `${message} (with this value of ${name}, the step will fail)`);
    return [];
  }

  /** An error that keeps the whole document from running. */
  reject(part: Omit<Part, "node">, message: string): undefined {
    this.fatalErrors.push(this.#report("error", part, message));
  }

  #report(severity: Problem["severity"], { label, at }: Omit<Part, "node">, message: string): Problem {
    const problem = { ...this.placeOf(at), severity, message: label ? `${label}: ${message}` : message };
    this.problems.push(problem);
    return problem;
  }

  /** Inside a `spec`, letter case is free. Outside, Updatecli ignores most other spellings, so they earn a warning. */
  read<T>(part: Part, schema: z.ZodType<T>, where: "spec" | "outside", misplaced?: MisplacedKeys): Parsed<T> {
    const warn = (path: SpecProblem["path"], at: number, message: string) =>
      this.warn({ label: labelled(part.label, path), at }, message);
    const hide = (secret: string) => {
      this.secretFields.push(secret);
      hideSecret(secret, this.#masker);
    };
    const options = { warn, hide, warnsOfCase: where === "outside", misplaced };
    const value = part.node ? coerce(part.node, schema, [], options) : {};
    return { value, ...checkAgainst(schema, value) };
  }

  /** For what the document cannot do without: any problem rejects it. */
  require<T>(part: Part, schema: z.ZodType<T>, where: "spec" | "outside", misplaced?: MisplacedKeys): Parsed<T> {
    const parsed = this.read(part, schema, where, misplaced);
    for (const { path, message } of parsed.problems) this.reject(partAt(part, ...path), message);
    if (where === "outside" && !parsed.data && parsed.problems.length === 0) {
      this.reject(part, "a source's value can only stand in free text here");
    }
    return parsed;
  }

  /** The entries of `sources`, `scms` and their like. */
  byId(part: Part): (Part & { id: string })[] {
    if (part.node && part.node.type !== "map") this.reject(part, "must be a map, with an id for each entry");
    const entries: Entry[] = part.node?.type === "map" ? part.node.entries : [];
    return entries.map(({ key: id, node, at }) => {
      const entry = { id, node: isNull(node) ? undefined : node, label: labelled(part.label, [id]), at };
      if (hasPlaceholder(id)) this.reject(entry, "an id cannot hold a source's value");
      return entry;
    });
  }
}
