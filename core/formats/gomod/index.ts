import { BumplineError, invalid } from "../../base/errors.ts";
import { applySplices, type Edit, lineAt, verifyEdit } from "../splice.ts";
import { type GoMod, parseGoMod, type Replacement, type Word } from "./parse.ts";
import { canonical, checkModuleVersion, goLineVersion } from "./versions.ts";

/** Names a line. Without a module it is the `go` line. */
export interface Entry {
  module?: string | undefined;
  indirect?: boolean | undefined;
  replace?: boolean | undefined;
  replaceversion?: string | undefined;
}

function absent(message: string): never {
  throw new BumplineError("not-found", message);
}

function replacementOf({ replacements }: GoMod, { module, replaceversion }: Entry): Replacement {
  const found = replacements.find(
    (line) => line.module === module && (!replaceversion || canonical(line.replaced ?? "") === replaceversion),
  );
  return found ?? absent(`there is no replace line for ${module}${replaceversion ? ` ${replaceversion}` : ""}`);
}

/** Several when a module is required twice. None when a folder replaces it. */
function versionsOf(file: GoMod, entry: Entry): Word[] {
  const { module, indirect = false } = entry;
  if (!module) return [file.go ?? absent('there is no "go" line')];
  if (entry.replace) return [replacementOf(file, entry).version ?? []].flat();
  const required = file.requirements.filter((line) => line.module === module);
  if (required.length === 0) absent(`there is no require line for ${module}`);
  const found = required.filter((line) => line.indirect === indirect);
  if (found.length === 0)
    absent(`${module} is ${indirect ? "not " : ""}marked // indirect; set indirect: ${!indirect}`);
  return found.map(({ version }) => version);
}

function refuseFolder(text: string, entry: Entry): never {
  const { target } = replacementOf(parseGoMod(text), entry);
  throw invalid(`line ${lineAt(text, target.start)} replaces ${entry.module} by ${target.text}, which has no version`);
}

/** Undefined when a folder replaces the module. */
export function findVersion(text: string, entry: Entry): string | undefined {
  const [version] = versionsOf(parseGoMod(text), entry);
  return version && canonical(version.text);
}

export function readVersion(text: string, entry: Entry): string {
  return findVersion(text, entry) ?? refuseFolder(text, entry);
}

export function writeVersion(text: string, entry: Entry, wanted: string): Edit {
  const words = versionsOf(parseGoMod(text), entry);
  const first = words[0] ?? refuseFolder(text, entry);
  const to = entry.module ? wanted : goLineVersion(wanted, first.text);
  const isStale = (word: Word) => canonical(word.text) !== canonical(to);
  const stale = words.filter(isStale);
  if (stale.length === 0) return { text, changes: [] };
  // A fork need not share the major version of what it replaces.
  if (entry.module) checkModuleVersion(to, entry.replace ? undefined : entry.module);
  const edited = applySplices(
    text,
    stale.map((word) => ({ ...word, text: to })),
  );
  verifyEdit(() => !versionsOf(parseGoMod(edited), entry).some(isStale));
  return { text: edited, changes: stale.map((word) => ({ at: entry.module || "go", from: word.text, to })) };
}
