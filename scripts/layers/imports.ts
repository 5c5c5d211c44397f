import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export interface Import {
  from: string;
  to: string;
}

const TSC = fileURLToPath(new URL("../../node_modules/.bin/tsc", import.meta.url));

/**
 * Every import between a TypeScript project's own files, of types and through `import()` too, as the compiler resolves
 * them. dependency-cruiser needs the compiler API that TypeScript 7 lacks, and misses imported types without it.
 */
export function readImports(root: string, project: string): Import[] {
  const flags = ["--project", project, "--listFilesOnly", "--explainFiles"];
  const explained = execFileSync(TSC, flags, { cwd: root, encoding: "utf8", maxBuffer: 256 * 1024 * 1024 });
  // Each file's path starts a line, and the reasons for including it are indented below.
  const imports = explained.split(/\n(?=\S)/).flatMap((entry) => {
    const [to = ""] = entry.split("\n");
    return [...entry.matchAll(/Imported via ["']\..*? from file '(.+?)'/g)].map(([, from = ""]) => ({ from, to }));
  });
  const own = imports.filter(({ from }) => !from.includes("node_modules/"));
  if (own.length === 0) throw new Error(`the compiler names no import in ${project}; has its output changed?`);
  return own;
}
