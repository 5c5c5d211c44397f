import { invalid } from "../../base/errors.ts";
import { decodeText } from "../../base/text/encoding.ts";
import type { InputFile } from "../../model/pipeline.ts";

const BLANK = /(?:\s|#.*)*/y;
const ASSIGNMENT = /(?:export[ \t]+)?([\w.]+)[ \t]*[=:][ \t]*(?:'([^']*)'|"((?:[^"\\]|\\[\s\S])*)"|(?![ \t"'])(.*))/y;
const VARIABLE = /\\\$|\$\{([A-Z\d_]+)\}|\$([A-Z\d_]+)/g;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", $: "\\$" };
/** For the file, and for a value with its variables filled in. */
const MAX_LENGTH = 1024 * 1024;

/**
 * The variables of a dotenv file. Outside single quotes, `$NAME` stands for an earlier variable of the same file. The
 * packages for Node do not tell how a value was quoted, so they cannot keep that rule.
 */
export function readDotenv({ path, bytes }: InputFile): Map<string, string> {
  if (bytes.length > MAX_LENGTH) throw invalid(`${path} is over the limit of 1 MiB`);
  const text = decodeText(bytes, path).text.replaceAll("\r\n", "\n");
  const variables = new Map<string, string>();
  const expand = (value: string) =>
    value.replace(VARIABLE, (found, braced, bare) => (found === "\\$" ? "$" : (variables.get(braced ?? bare) ?? "")));
  // The line is not quoted, since it may hold a secret.
  const mistake = (at: number, what: string) => invalid(`${path}:${text.slice(0, at).split("\n").length}: ${what}`);

  for (let at = 0; ; at = ASSIGNMENT.lastIndex) {
    BLANK.lastIndex = at;
    at += BLANK.exec(text)?.[0].length ?? 0;
    if (at === text.length) return variables;
    ASSIGNMENT.lastIndex = at;
    const [, name, single, double, plain = ""] = ASSIGNMENT.exec(text) ?? [];
    if (name === undefined) throw mistake(at, "expected NAME=value, with any quote closed");
    const unquoted =
      double?.replace(/\\(.)/gs, (_, char) => ESCAPES[char] ?? char) ?? plain.replace(/\s#.*/, "").trim();
    const value = single ?? expand(unquoted);
    if (value.length > MAX_LENGTH) throw mistake(at, `${name} is over the limit of 1 MiB`);
    variables.set(name, value);
  }
}

export function formatDotenv(variables: [name: string, value: string][]): string {
  const escaped = (value: string) => value.replace(/["\\$]/g, "\\$&").replaceAll("\r", "\\r");
  return variables.map(([name, value]) => `${name}="${escaped(value)}"\n`).join("");
}
