/** What the commands' declarations share. */
import { InvalidArgumentError } from "commander";

/** The closing part of a command's help. Each line is what follows `bumpline`. */
export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  bumpline ${line}`).join("\n")}`;
}

export const repeated = (value: string, earlier: string[] = []) => [...earlier, value];

export function wholeNumber(value: string): number {
  if (!/^[1-9]\d{0,8}$/.test(value)) throw new InvalidArgumentError("Use a whole number from 1.");
  return Number(value);
}
