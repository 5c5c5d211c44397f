import type { Catalog, List } from "../../model/catalog.ts";
import type { Source } from "../source.ts";
import type { Package } from "./name.ts";

/** A package's versions. `open` gives its catalog, and `read` reads that directly or through the cache. */
export function packageSource(
  { type, name }: Package,
  open: (withDates: boolean) => Promise<Catalog>,
  read: (catalog: Catalog) => Promise<List>,
): Source {
  const readVersions = async (list: string) => read(await open(list === "dated-versions"));
  return {
    label: `${type}:${name}`,
    project:
      name
        .replace(/\.git$|\/v\d+$/, "")
        .split(/[/:]/)
        .at(-1) ?? name,
    isPackage: true,
    read: readVersions as Source["read"],
    dateOf: async (version) => (await open(true)).dateOf?.(version),
  };
}
