import { invalid } from "../base/errors.ts";
import type { DirectoryEntry } from "./types.ts";

export type Listing = (directory: string) => Promise<DirectoryEntry[]>;

/** Tests one character; `"*"` stands for any run of them. */
type Token = "*" | ((character: string) => boolean);

/** Go's `filepath.Match`, one segment at a time, so only the directories on the way are listed. */
export async function matchPattern(pattern: string, list: Listing): Promise<string[]> {
  const segments = pattern.split("/").filter((segment) => segment !== "" && segment !== ".");
  let paths = [pattern.startsWith("/") ? "/" : ""];
  for (const [index, segment] of segments.entries()) {
    const isLast = index === segments.length - 1;
    const fits = nameMatcher(segment, pattern);
    const below = async (directory: string) => {
      if (!isLast && !/[*?[\\]/.test(segment)) return [segment];
      return (await list(directory))
        .filter(({ name, type }) => name !== ".git" && type === (isLast ? "file" : "directory"))
        .map(({ name }) => name)
        .filter(fits);
    };
    const found = await Promise.all(paths.map(async (path) => (await below(path)).map((name) => join(path, name))));
    paths = found.flat();
  }
  return segments.length === 0 ? [] : paths.sort();
}

/** Tests a file's or folder's name against one segment of `pattern`. */
export function nameMatcher(segment: string, pattern = segment): (name: string) => boolean {
  const tokens = tokenize(segment, pattern);
  return (name) => matches(tokens, [...name]);
}

function join(directory: string, name: string): string {
  return directory === "" || directory === "/" ? directory + name : `${directory}/${name}`;
}

function tokenize(segment: string, pattern: string): Token[] {
  return [...segment.matchAll(/\[(\^?)((?:\\.|[^\]\\])+)\]|\\(.)|./gsu)].map(([text, negated, members, escaped]) => {
    if (text === "[" || text === "\\") throw invalid(`the file pattern "${pattern}" has a stray ${text}`);
    if (text === "*") return "*";
    if (text === "?") return () => true;
    if (members === undefined) return (character) => character === (escaped ?? text);
    const ranges = [...members.matchAll(/\\?(.)(?:-\\?(.))?/gsu)];
    return (character) => ranges.some(([, low = "", high = low]) => low <= character && character <= high) === !negated;
  });
}

/** Backs up only to the latest star, so no pattern takes more than quadratic time. */
function matches(tokens: Token[], name: string[]): boolean {
  let token = 0;
  let star: { token: number; at: number } | undefined;
  for (let at = 0; at < name.length; ) {
    const current = tokens[token];
    if (current === "*") star = { token: ++token, at };
    else if (current?.(name[at] ?? "")) [token, at] = [token + 1, at + 1];
    else if (star) [token, at] = [star.token, ++star.at];
    else return false;
  }
  return tokens.slice(token).every((rest) => rest === "*");
}
