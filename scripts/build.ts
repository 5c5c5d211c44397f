import { fileURLToPath } from "node:url";
import { type BundleName, bundle, bundles } from "./bundle.ts";
import { writeDeclarations } from "./declarations.ts";

const isBundle = (name: string): name is BundleName => Object.hasOwn(bundles, name);
const asked = process.argv.slice(2);

for (const name of asked.length > 0 ? asked : Object.keys(bundles)) {
  if (!isBundle(name)) throw new Error(`no bundle "${name}"; choose from ${Object.keys(bundles).join(", ")}`);
  await bundle(name, fileURLToPath(new URL(`../dist/${name}`, import.meta.url)));
  if (name === "library") writeDeclarations(fileURLToPath(new URL("../dist/types", import.meta.url)));
}
