import { readFileSync } from "node:fs";
import { corpus } from "./shared.ts";

/** The names of a real repository's tags. One of them ends in U+2028, so only `\n` ends a row. */
export function realTags(repository) {
  const rows = readFileSync(`${corpus}/tags/${repository.replace("/", "__")}.tsv`, "utf8").split("\n");
  return rows.filter(Boolean).map((row) => row.split("\t")[0]);
}
