/** Writes the JSON Schema for editors and the kinds' manual page, both from the schemas that the loader uses. */
import { writeFileSync } from "node:fs";
import { generatedFiles } from "./schema/index.ts";

for (const [path, text] of Object.entries(await generatedFiles())) {
  writeFileSync(new URL(`../${path}`, import.meta.url), text);
  console.log(`wrote ${path}`);
}
