/** The paths of Go's etree: a part of XPath, in which a name without a prefix matches in any namespace. */
import { XmlElement } from "@rgrove/parse-xml";
import { Scanner } from "../scanner.ts";
import { visitCounter } from "../tree/steps.ts";
import { childElements, type ParsedXml, textOf } from "./parse.ts";

type Filter = (candidates: XmlElement[]) => XmlElement[];

interface Segment {
  select(from: XmlElement): XmlElement[];
  filters: Filter[];
}

const localName = (name: string) => name.slice(name.indexOf(":") + 1);
const prefixOf = (name: string) => name.slice(0, Math.max(name.indexOf(":"), 0));
const isNamed = (name: string, wanted: string) => name === wanted || localName(name) === wanted;
const parentOf = ({ parent }: XmlElement) => (parent instanceof XmlElement ? parent : undefined);
const self = (from: XmlElement) => [from];
const childrenNamed = (from: XmlElement, wanted: string) =>
  childElements(from).filter(({ name }) => isNamed(name, wanted));

function namespaceOf(element: XmlElement): string {
  const prefix = prefixOf(element.name);
  for (let scope: XmlElement | undefined = element; scope; scope = parentOf(scope)) {
    const uri = scope.attributes[prefix ? `xmlns:${prefix}` : "xmlns"];
    if (uri !== undefined) return uri;
  }
  return "";
}

/** Level by level, so `//version` finds the shallowest one and not the first in the file. */
function selfAndDescendants(from: XmlElement): XmlElement[] {
  const found = [from];
  for (const element of found) for (const child of childElements(element)) found.push(child);
  return found;
}

const AXES = new Map<string, Segment["select"]>([
  ["", selfAndDescendants],
  [".", self],
  ["..", (from) => [parentOf(from) ?? []].flat()],
  ["*", childElements],
]);

const FUNCTIONS = new Map<string, (element: XmlElement) => string>([
  ["text()", textOf],
  ["name()", ({ name }) => name],
  ["local-name()", ({ name }) => localName(name)],
  ["namespace-prefix()", ({ name }) => prefixOf(name)],
  ["namespace-uri()", namespaceOf],
]);

export function parsePath(path: string): Segment[] {
  const scanner = new Scanner(path.endsWith("//") ? `${path}*` : path);
  if (path === "") scanner.fail("expected an element's name");
  const segments: Segment[] = [];
  scanner.take(/\//y);
  do {
    const name = scanner.take(/[^/[\]]+/y)?.[0] ?? "";
    const filters: Filter[] = [];
    while (scanner.take(/\[/y)) {
      filters.push(readFilter(scanner));
      scanner.expect(/\]/y, '"]"');
    }
    const select = AXES.get(name) ?? ((from) => childrenNamed(from, name));
    // As two segments, a parent is tested once and not once for each of its children.
    if (name === "..") segments.push({ select, filters: [] }, { select: self, filters });
    else segments.push({ select, filters });
  } while (scanner.take(/\//y));
  if (!scanner.done) scanner.fail('expected "/"');
  return segments;
}

function readFilter(scanner: Scanner): Filter {
  const position = scanner.take(/-?\d+(?=\])/y);
  if (position) {
    // Both 0 and 1 are the first, and -1 is the last.
    const index = Number(position[0]);
    return (candidates) => [candidates.at(index > 0 ? index - 1 : index) ?? []].flat();
  }
  const [subject] = scanner.expect(/@?[^@=[\]'"]+/y, "a position, a name or a function");
  const quoted = scanner.take(/=/y) && scanner.expect(/'([^']*)'|"([^"]*)"/y, "a value in quotes");
  const wanted = quoted?.[1] ?? quoted?.[2];
  const valuesOf = readSubject(scanner, subject, wanted !== undefined);
  return (candidates) =>
    candidates.filter((element) => valuesOf(element).some((value) => wanted === undefined || value === wanted));
}

function readSubject(scanner: Scanner, subject: string, isCompared: boolean): (element: XmlElement) => string[] {
  if (subject.startsWith("@")) {
    return ({ attributes }) =>
      Object.entries(attributes).flatMap(([name, value]) => (isNamed(name, subject.slice(1)) ? [value] : []));
  }
  if (!subject.includes("(")) return (element) => childrenNamed(element, subject).map(textOf);
  const call = FUNCTIONS.get(subject) ?? scanner.fail(`the function ${subject.split("(")[0]}() is not supported`);
  return (element) => [call(element)].filter((value) => isCompared || value !== "");
}

/** The first element that the path leads to. */
export function findElement({ top, text }: ParsedXml, path: string): XmlElement | undefined {
  const visit = visitCounter(text.length);
  let found = [top];
  for (const { select, filters } of parsePath(path)) {
    const next = new Set<XmlElement>();
    for (const from of found) {
      const candidates = select(from);
      visit(candidates.length);
      for (const element of filters.reduce((kept, filter) => filter(kept), candidates)) next.add(element);
    }
    found = [...next];
  }
  return found[0];
}
