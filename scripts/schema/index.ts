import { loadCatalog } from "./catalog.ts";
import { jsonSchema } from "./json-schema.ts";
import { kindsPage } from "./page.ts";

/** Each file's text, by its path in the project. */
export async function generatedFiles(): Promise<Record<string, string>> {
  const catalog = await loadCatalog();
  return {
    "schema/manifest.schema.json": `${JSON.stringify(jsonSchema(catalog), null, 2)}\n`,
    "docs/kinds.md": kindsPage(catalog),
  };
}
