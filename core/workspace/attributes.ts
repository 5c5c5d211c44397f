/** What `.gitattributes` asks of a file that is committed without git, such as through a forge's API. */
import { invalid } from "../base/errors.ts";
import { nameMatcher } from "./glob.ts";
import type { FileContent } from "./types.ts";

const LFS_POINTER = "version https://git-lfs.github.com/spec/";
const CHARACTER_CLASSES: Record<string, string> = {
  ...{ alnum: "a-zA-Z0-9", alpha: "a-zA-Z", digit: "0-9", xdigit: "0-9a-fA-F" },
  ...{ blank: " \t", space: " \t", lower: "a-z", upper: "A-Z" },
};

/** `name` is true, `-name` is false, `name=value` is the value, and `!name` is undefined again. */
export type Attributes = Map<string, string | boolean | undefined>;

interface Rule {
  pattern: string;
  /** Takes the names below the folder of the rule's file. */
  matches(names: string[]): boolean;
  settings: string[];
}

/** From the root's down to that of the path's own folder, whose rules win. */
export function attributeFilesOf(path: string): string[] {
  const folders = path.split("/").slice(0, -1);
  return Array.from({ length: folders.length + 1 }, (_, depth) =>
    [...folders.slice(0, depth), ".gitattributes"].join("/"),
  );
}

/** Gives a path's attributes, and reads each `.gitattributes` once. */
export function attributeReader(read: (path: string) => Promise<FileContent | null>) {
  const parsed = new Map<string, Promise<Rule[]>>();
  const rulesIn = (file: string) => {
    const rules = parsed.get(file) ?? read(file).then(parseRules);
    parsed.set(file, rules);
    return rules;
  };
  return async (path: string): Promise<Attributes> => {
    const levels = await Promise.all(attributeFilesOf(path).map(rulesIn));
    const macro = (name: string) =>
      levels[0]?.findLast(({ pattern }) => pattern === `[attr]${name}`)?.settings ??
      (name === "binary" ? ["-diff", "-merge", "-text"] : []);
    const attributes: Attributes = new Map();
    // As in git, from the last word backwards: the first setting that is met stands, and only a macro that is set counts.
    const apply = (settings: string[]) => {
      for (const setting of settings.toReversed()) {
        const [, sign, name = "", value] = /^([-!]?)([^=]*)(?:=(.*))?$/s.exec(setting) ?? [];
        if (attributes.has(name)) continue;
        attributes.set(name, sign === "!" ? undefined : sign === "-" ? false : (value ?? true));
        if (attributes.get(name) === true) apply(macro(name));
      }
    };
    for (const [depth, rules] of [...levels.entries()].reverse()) {
      const names = path.split("/").slice(depth);
      for (const rule of rules.toReversed()) if (rule.matches(names)) apply(rule.settings);
    }
    return attributes;
  };
}

function parseRules(file: FileContent | null): Rule[] {
  if (!file || file.mode === "120000") return [];
  return new TextDecoder()
    .decode(file.bytes)
    .split("\n")
    .flatMap((line) => {
      const [, quoted, bare = "", rest = ""] = /^(?:"((?:\\.|[^"\\])*)"|([^\s#]\S*))(.*)$/s.exec(line.trim()) ?? [];
      const pattern = quoted?.replace(/\\(["\\])/g, "$1") ?? bare;
      return pattern ? [{ pattern, matches: pathMatcher(pattern), settings: rest.match(/\S+/g) ?? [] }] : [];
    });
}

/** As in `.gitignore`, except that a folder's pattern does not cover its files. */
function pathMatcher(pattern: string): Rule["matches"] {
  if (/^(!|\[attr\].)/.test(pattern)) return () => false;
  const anchored = pattern.includes("/") ? pattern : `**/${pattern}`;
  const segments = anchored
    .replace(/\/\*\*$/, "/**/*")
    .replace(/^\//, "")
    .replace(/\[:(\w+):\]/g, (whole, name: string) => CHARACTER_CLASSES[name] ?? whole)
    .replaceAll("[!", "[^")
    .split("/");
  try {
    const tests = segments.map((segment) => (segment === "**" ? segment : nameMatcher(segment)));
    return (names) => {
      // How many names the segments so far can have used up, in rising order.
      let used = [0];
      for (const test of tests) {
        const [least = Infinity] = used;
        if (test === "**") used = [...names.keys()].filter((count) => count >= least);
        else used = used.filter((count) => count < names.length && test(names[count] ?? "")).map((count) => count + 1);
      }
      return used.includes(names.length);
    };
  } catch {
    // Git lets a malformed pattern match nothing.
    return () => false;
  }
}

export function isLfsPointer(content: Uint8Array | string = ""): boolean {
  return Buffer.from(content.slice(0, LFS_POINTER.length)).toString() === LFS_POINTER;
}

export function keptInLfs(path: string) {
  return invalid(`${path} is kept in Git LFS, so only a pointer to it is here, and Bumpline cannot change it`);
}

/** The content to commit. Throws where only a filter program could make it. */
export function toStoredForm(path: string, before: FileContent | null, after: FileContent, attributes: Attributes) {
  if (after.mode === "120000") return after;
  const filter = attributes.get("filter");
  if (filter === "lfs") throw keptInLfs(path);
  if (typeof filter === "string" && filter.includes("crypt")) {
    throw invalid(`${path} is encrypted by the git filter "${filter}", and Bumpline would commit it in the clear`);
  }
  const text = attributes.get("text") ?? (/^(cr)?lf$/.test(`${attributes.get("eol")}`) || undefined);
  const bytes = Buffer.from(after.bytes.buffer, after.bytes.byteOffset, after.bytes.length);
  if (!text || !bytes.includes("\r\n") || bytes.includes(0)) return after;
  // An edit changes no other line of a file that was committed with CRLF. Git takes a lone CR for a sign of binary data.
  if (before && Buffer.from(before.bytes).includes("\r\n")) return after;
  const content = bytes.toString("latin1");
  if (text === "auto" && /\r(?!\n)/.test(content)) return after;
  return { ...after, bytes: Buffer.from(content.replaceAll("\r\n", "\n"), "latin1") };
}
