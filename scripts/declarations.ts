import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));

/** The library's types. The compiler describes all of the code behind them, so only what they import is kept. */
export function writeDeclarations(outdir: string): void {
  const all = mkdtempSync(join(tmpdir(), "bumpline-types-"));
  try {
    const args = [
      join(root, "node_modules/typescript/bin/tsc"),
      "-p",
      join(root, "functions/library"),
      "--outDir",
      all,
    ];
    execFileSync(process.execPath, args, { stdio: ["ignore", 2, 2] });
    rmSync(outdir, { recursive: true, force: true });
    const needed = new Set([join("functions/library/index.d.ts")]);
    for (const file of needed) {
      cpSync(join(all, file), join(outdir, file));
      for (const [, path] of readFileSync(join(all, file), "utf8").matchAll(/"(\.[^"]*)\.ts"/g)) {
        needed.add(join(dirname(file), `${path}.d.ts`));
      }
    }
  } finally {
    rmSync(all, { recursive: true, force: true });
  }
}
