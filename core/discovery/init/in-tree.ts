import { json } from "../../formats/json/parse.ts";
import { lineCounter } from "../../formats/splice.ts";
import { isCollection, type Node } from "../../formats/tree/node.ts";
import { parseYaml } from "../../formats/yaml/parse.ts";
import { type Place, readValue } from "./place.ts";

interface Syntax {
  kind: string;
  root: string;
  name(key: string): string;
  item(index: string): string;
  /** A list's item by its `name`, which survives a change of order. */
  named(name: string): string;
}

const YAML: Syntax = {
  kind: "yaml",
  root: "$",
  name: (key) => (/^[\w/-]+$/.test(key) ? `.${key}` : `['${key.replace(/['\\]/g, "\\$&")}']`),
  item: (index) => `[${index}]`,
  named: (name) => `[?(@.name == '${name}')]`,
};

const DASEL: Syntax = {
  kind: "json",
  root: "",
  name: (key) => `.${key.replace(/[^\w@/-]|^-$/gu, "\\$&")}`,
  item: (index) => `.[${index}]`,
  named: (name) => `.(name=${name})`,
};

/** Keys whose value says what the version beside them is of. */
const SUBJECT = /^(name|repo|repository|image|chart|package)$/i;
const HAS_VERSION = /[:@]v?\d/;

export function placesInYaml(text: string, known: ReadonlySet<string>): Place[] {
  const { documents } = parseYaml(text);
  const lineOf = lineCounter(text);
  return documents.flatMap((root, documentindex) => {
    return placesIn(root, YAML, known, lineOf, documents.length > 1 ? { documentindex } : {});
  });
}

export function placesInJson(text: string, known: ReadonlySet<string>): Place[] {
  return placesIn(json.parse(text), DASEL, known, lineCounter(text), {});
}

function placesIn(
  root: Node,
  syntax: Syntax,
  known: ReadonlySet<string>,
  lineOf: (at: number) => number,
  more: object,
) {
  const places: Place[] = [];
  const visit = (node: Node, key: string, subject: string) => {
    if (node.borrowed || node.start < 0) return;
    if (isCollection(node)) {
      const own = node.children
        .flatMap(([name, child]) => (SUBJECT.test(name) && !HAS_VERSION.test(child.text) ? child.text : []))
        .join(" ");
      const steps = node.type === "list" ? itemSteps(node, syntax) : node.children.map(([name]) => syntax.name(name));
      for (const [at, [, child]] of node.children.entries()) visit(child, key + steps[at], own);
      return;
    }
    const read = node === root ? undefined : readValue(node.type === "null" ? "" : node.text, known);
    if (!read) return;
    const target = () => ({ kind: syntax.kind, transformers: read.transformers, spec: { key, ...more } });
    places.push({ line: lineOf(node.start), key, value: node.text, version: read.version, context: subject, target });
  };
  visit(root, syntax.root, "");
  return places;
}

function itemSteps({ children }: Node, syntax: Syntax): string[] {
  const names = children.map(([, item]) => item.children.find(([key]) => key === "name")?.[1].text ?? "");
  const areNamed = new Set(names).size === names.length && names.every((name) => /^[a-z][\w/-]*$/i.test(name));
  return names.map((name, index) => (areNamed ? syntax.named(name) : syntax.item(String(index))));
}
