import type { ZodType } from "zod";
import { crawlerSchemas } from "../../core/discovery/registry.ts";
import { loadCatalog } from "./catalog.ts";
import { jsonSchema } from "./json-schema.ts";
import { kindsPage } from "./page.ts";

/** Each file's text, by its path in the project. */
export async function generatedFiles(): Promise<Record<string, string>> {
  const catalog = await loadCatalog();
  return {
    "schema/manifest.schema.json": `${JSON.stringify(jsonSchema(catalog, await crawlerSettings()), null, 2)}\n`,
    "docs/kinds.md": kindsPage(catalog),
  };
}

async function crawlerSettings(): Promise<[string, ZodType][]> {
  const all = await Promise.all(crawlerSchemas.names.map(crawlerSchemas.settingsOf));
  return crawlerSchemas.names.flatMap((name, at) => (all[at] ? [[name, all[at]]] : []));
}
