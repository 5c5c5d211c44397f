import { appendFileSync } from "node:fs";
import { EOL } from "node:os";
import type { Environment } from "../../core/base/environment.ts";

/** Keeps a tag's name from ending the line and starting a command of its own. */
function escaped(text: string): string {
  return text.replace(/[%\r\n]/g, encodeURIComponent);
}

export function readInput(env: Environment, name: string): string {
  return env[`INPUT_${name.toUpperCase()}`]?.trim() ?? "";
}

export function annotate(level: "notice" | "warning" | "error", message: string): void {
  console.log(`::${level}::${escaped(message)}`);
}

export function setOutput(env: Environment, name: string, value: string): void {
  if (!env.GITHUB_OUTPUT) {
    console.log(`::set-output name=${name}::${escaped(value)}`);
    return;
  }
  let delimiter = "BUMPLINE_END";
  while (value.includes(delimiter)) delimiter += "_";
  appendFileSync(env.GITHUB_OUTPUT, [`${name}<<${delimiter}`, value, delimiter, ""].join(EOL));
}
