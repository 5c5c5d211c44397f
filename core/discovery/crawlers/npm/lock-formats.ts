/** Reads the versions in the lock files of npm, pnpm, Yarn and Bun. */
import { compareTexts } from "../../../formats/terraform/constraint.ts";
import { meetsConstraint } from "../../settings.ts";

/** The version that a lock file holds for a package's range. */
export type LockedVersion = (name: string, range: string) => string | undefined;

/** An entry's heading lists what it resolves: `a@^1.0.0, "b@npm:a@^1":`, or since Yarn 2 `"a@npm:^1.0.0, a@npm:1":`. */
export function readYarnLock(text: string): LockedVersion {
  const versions = new Map<string, string>();
  for (const [, heading = "", version = ""] of text.matchAll(/^(\S.*):\r?\n {2}version:? "?([^"\s]+)/gm)) {
    for (const wanted of heading.replaceAll('"', "").split(", ")) {
      versions.set(wanted.replace(/^@?[^@]+@npm:(?=@?[^@]+@)/, "").replace("@npm:", "@"), version);
    }
  }
  return (name, range) => versions.get(`${name}@${range}`);
}

/** `entry` captures a name and a version. Of several versions in a range the highest counts, so that none is lowered. */
function readerFor(entry: RegExp) {
  return (text: string): LockedVersion => {
    const versions = new Map<string, Set<string>>();
    for (const [, name = "", version = ""] of text.matchAll(entry)) {
      versions.set(name, (versions.get(name) ?? new Set<string>()).add(version));
    }
    return (name, range) =>
      [...(versions.get(name) ?? [])]
        .filter((version) => meetsConstraint(version, range))
        .sort(compareTexts)
        .at(-1);
  };
}

/** A version follows `"node_modules/a": {`, an alias's `"name": "a",` or, in the first format, `"a": {`. */
export const readNpmLock = readerFor(/["/]((?:@[\w.~-]+\/)?[\w.~-]+)"(?:: \{|,)\s+"version": "(\d[^"\n]*)"/g);
/** `'@s/a@1.0.0':`, and in older formats `/a@1.0.0(peer):` or `/a/1.0.0_peer:`. */
export const readPnpmLock = readerFor(/^ {2}'?\/?((?:@[\w.~-]+\/)?[\w.~-]+)[@/](\d[\da-z.+-]*)/gim);
export const readBunLock = readerFor(/^ +"[^"\n]+": \["(@?[^@"\n]+)@(\d[^"\n]*)"/gm);

/**
 * A Node script. Yarn has locked the exact version, and keeps it only if the entry's heading names the range.
 * A range that has an entry already stays with that.
 */
export const RENAME_YARN_ENTRY = String.raw`
const fs = require("fs"), { ROOT, PACKAGE, VERSION, RANGE } = process.env;
const text = fs.readFileSync(ROOT + "/yarn.lock", "utf8");
const literal = (word) => word.replace(/\W/g, "\\$&");
const heading = (range) => RegExp("^((?:\\S.*[ :])?\"?" + literal(PACKAGE) + "@(?:npm:)?)" + literal(range) + "(?=[\",: ])", "m");
if (!heading(RANGE).test(text)) fs.writeFileSync(ROOT + "/yarn.lock", text.replace(heading(VERSION), (_, lead) => lead + RANGE));
`;
