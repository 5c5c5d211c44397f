import type { Import } from "./imports.ts";

/** The folders of `core` in each row of the page's first drawing, top row first. */
export function readLayers(page: string): string[][] {
  const [, drawing = ""] = /^```\n(.*?)^```/ms.exec(page) ?? [];
  const layers = [...drawing.matchAll(/^(?:[\w-]+\/ +)+/gm)].map(([row]) => row.trim().split(/\/ */).filter(Boolean));
  if (layers.length === 0) throw new Error("docs/architecture.md has no drawing of the layers");
  return layers;
}

export function findViolations(imports: Import[], layers: string[][]): string[] {
  return [...imports.flatMap((one) => againstLayers(one, layers)), ...circles(imports)];
}

function againstLayers({ from, to }: Import, layers: string[][]): string[] {
  const [importer, imported] = [from, to].map((path) => /^core\/([^/]+)/.exec(path)?.[1]);
  const rowOf = (folder: string) => layers.findIndex((row) => row.includes(folder));
  const violation = (reason: string) => [`${from} imports ${to}: ${reason}`];
  if (importer === undefined) return [];
  if (imported === undefined) return violation("core imports nothing from the rest of the project");
  if (rowOf(importer) === -1 || rowOf(imported) === -1) return violation("every folder of core must be in the drawing");
  if (importer === imported || rowOf(importer) < rowOf(imported)) return [];
  return violation("a layer imports only from the rows below it");
}

/** Circles among the files and subfolders of any one folder. */
function circles(imports: Import[]): string[] {
  const edges = new Map<string, Map<string, Import>>();
  for (const one of imports) {
    const [from, to] = [one.from.split("/"), one.to.split("/")];
    const depth = from.findIndex((name, at) => name !== to[at]) + 1;
    const [importer, imported] = [from.slice(0, depth).join("/"), to.slice(0, depth).join("/")];
    edges.set(importer, (edges.get(importer) ?? new Map()).set(imported, one));
  }

  const found: string[] = [];
  const done = new Set<string>();
  function visit(node: string, path: { node: string; via: Import }[]): void {
    const start = path.findIndex((step) => step.node === node);
    if (start !== -1) {
      const steps = path.slice(start).map(({ via }) => `${via.from} imports ${via.to}`);
      found.push(`a circle: ${steps.join(", and ")}`);
    } else if (!done.has(node)) {
      for (const [next, via] of edges.get(node) ?? []) visit(next, [...path, { node, via }]);
      done.add(node);
    }
  }
  for (const node of edges.keys()) visit(node, []);
  return found;
}
