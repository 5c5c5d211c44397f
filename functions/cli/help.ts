/** The closing part of a command's help. Each line is what follows `bumpline`. */
export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  bumpline ${line}`).join("\n")}`;
}
