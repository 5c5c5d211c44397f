/** Fails when an import runs against the order that docs/architecture.md draws. */
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { findViolations, readLayers } from "./check.ts";
import { readImports } from "./imports.ts";

const PROJECTS = [".", "functions/api/page/browser"];

const root = new URL("../..", import.meta.url);
const layers = readLayers(readFileSync(new URL("docs/architecture.md", root), "utf8"));
const imports = PROJECTS.flatMap((project) => readImports(fileURLToPath(root), project));
const violations = findViolations(imports, layers);

console.log(violations.length > 0 ? violations.join("\n") : `All ${imports.length} imports run one way.`);
process.exitCode = violations.length > 0 ? 1 : 0;
