/** Reads POMs: their elements with offsets, their parents in the same repository, and their properties. */
import { posix } from "node:path";
import type { XmlElement } from "@rgrove/parse-xml";
import { childElements, parseDocument, textOf, textParts } from "../../../formats/xml/parse.ts";
import type { CrawlContext, SourceFile } from "../../crawler.ts";
import type { Located } from "../../parsing/located.ts";

type Context = CrawlContext<unknown>;

export interface Pom {
  file: SourceFile;
  project: XmlElement;
}

const MAX_PARENTS = 20;
const MAX_REFERENCES = 10;
const MAX_VALUE_LENGTH = 2000;

export function parseRoot(text: string): XmlElement | undefined {
  // The parser would drop each carriage return, and so shift the offsets.
  const { top } = parseDocument({ text: text.replaceAll("\r\n", " \n"), encoding: "utf8", bom: false });
  return childElements(top)[0];
}

/** Every element at a path of names. */
export function elementsAt(from: XmlElement | undefined, ...names: string[]): XmlElement[] {
  const step = (elements: XmlElement[], name: string) =>
    elements.flatMap(childElements).filter((child) => child.name === name);
  return names.reduce(step, from ? [from] : []);
}

export function textIn(from: XmlElement | undefined, ...names: string[]): string {
  const [element] = elementsAt(from, ...names);
  return element ? textOf(element).trim() : "";
}

export function readPom(path: string, context: Context): Promise<Pom | undefined> {
  return context.shared(`pom ${path}`, async () => {
    const file = await context.read(path);
    const project = file && parseRoot(file.text);
    return file && project && /^(project|extensions)$/.test(project.name) ? { file, project } : undefined;
  });
}

const coordinatesOf = ({ project }: Pom) =>
  `${textIn(project, "groupId") || textIn(project, "parent", "groupId")}:${textIn(project, "artifactId")}`;

/** The POMs of the repository, by `group:artifact`. One that cannot be parsed is reported when it is crawled. */
export function localPoms(context: Context): Promise<Map<string, Pom>> {
  return context.shared("poms", async () => {
    const paths = context.paths.filter((path) => posix.basename(path) === "pom.xml");
    const poms = await Promise.all(paths.map((path) => readPom(path, context).catch(() => undefined)));
    return new Map(poms.flatMap((pom) => (pom ? [[coordinatesOf(pom), pom] as const] : [])));
  });
}

/** A POM, then its parents as far as the repository holds them. */
export async function withParents(pom: Pom, context: Context): Promise<Pom[]> {
  const chain = [pom];
  for (let child = pom; chain.length < MAX_PARENTS; ) {
    const [element] = elementsAt(child.project, "parent");
    if (!element) break;
    const wanted = `${textIn(element, "groupId")}:${textIn(element, "artifactId")}`;
    const path = posix.join(posix.dirname(child.file.path), textIn(element, "relativePath") || "..");
    const nearby = await readPom(path.endsWith(".xml") ? path : posix.join(path, "pom.xml"), context).catch(
      () => undefined,
    );
    const parent = nearby && coordinatesOf(nearby) === wanted ? nearby : (await localPoms(context)).get(wanted);
    if (!parent || chain.includes(parent)) break;
    chain.push(parent);
    child = parent;
  }
  return chain;
}

/** Finds properties as an element of the chain's first POM sees them: its own profile's first, then the nearest POM's. */
export class Properties {
  readonly #scopes: { file: SourceFile; holder: XmlElement }[];

  constructor(chain: Pom[], profile?: XmlElement) {
    const profiles = chain.flatMap(({ file, project }) =>
      elementsAt(project, "profiles", "profile").map((holder) => ({ file, holder })),
    );
    this.#scopes = [
      ...profiles.filter(({ holder }) => holder === profile),
      ...chain.map(({ file, project }) => ({ file, holder: project })),
      ...profiles.filter(({ holder }) => textIn(holder, "activation", "activeByDefault") === "true"),
    ];
  }

  #find(name: string) {
    for (const { file, holder } of this.#scopes) {
      const [element] = elementsAt(holder, "properties", name);
      if (element) return { file, element };
    }
    return undefined;
  }

  /** Fills in each `${name}` that is known. */
  expand(text: string, depth = 0): string {
    if (depth > MAX_REFERENCES || text.length > MAX_VALUE_LENGTH) return text;
    const filled = text.replace(/\$\{([^${}]+)\}/g, (reference, name: string) => {
      const own = /^(?:project|pom)\.(parent\.)?(groupId|artifactId|version)$/.exec(name)?.slice(1);
      const project = this.#scopes.find(({ holder }) => holder.name === "project")?.holder;
      const [inParent, field = ""] = own ?? [];
      const value = own
        ? (!inParent && textIn(project, field)) || textIn(project, "parent", field)
        : textIn(this.#find(name)?.element);
      return value || reference;
    });
    return filled === text ? text : this.expand(filled, depth + 1);
  }

  /** Follows an element that is nothing but `${name}` to the one that holds the value. */
  follow(file: SourceFile, element: XmlElement): { file: SourceFile; value: Located } {
    let holder = { file, element };
    for (let depth = 0; depth < MAX_REFERENCES; depth++) {
      const next = this.#find(/^\$\{([^${}]+)\}$/.exec(textIn(holder.element))?.[1] ?? "");
      if (!next) break;
      holder = next;
    }
    const text = textIn(holder.element);
    const part = textParts(holder.element).find((one) => one.text.trim());
    const within = part ? holder.file.text.slice(part.start, part.end).indexOf(text) : -1;
    const place =
      part && within !== -1 ? { offset: part.start + within } : { offset: holder.element.start, escaped: true };
    return { file: holder.file, value: { text, ...place } };
  }
}
