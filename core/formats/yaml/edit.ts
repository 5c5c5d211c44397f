import { invalid } from "../../base/errors.ts";
import { applySplices, type Change, type Edit, lineAt, type Splice, verifyEdit } from "../splice.ts";
import { type Node, sameExcept } from "../tree/node.ts";
import type { Found } from "../tree/steps.ts";
import { refuseCollection } from "../tree/write.ts";
import { type KeyMatches, textOf } from "./find.ts";
import { parseYaml, type YamlFile } from "./parse.ts";
import { commentSplice, customTagSplice, scalarSplices } from "./scalar.ts";

/** A scalar with no character that means anything to YAML. One in the place of another needs no second parse. */
const WORD = /^(["']?)\w(?:[\w.+/@-]|:\w)*\1$/;

interface Stale {
  key: string;
  found: Found;
}

/** Sets every match to `value`. A `comment` goes on each line that changes. */
export function setMatches(file: YamlFile, matches: readonly KeyMatches[], value: string, comment?: string): Edit {
  const stale = matches.flatMap(({ key, documents }) =>
    documents.flat().flatMap((found) => {
      refuseCollection(found.node, key);
      return found.node.text === value || textOf(file, found.node) === value ? [] : [{ key, found }];
    }),
  );
  const places = placesOf(file, stale);
  if (places.length === 0) return { text: file.text, changes: [] };

  const splices: Splice[] = [];
  const changes: Change[] = [];
  const warnings: string[] = [];
  let commented = -1;
  for (const { key, found } of places) {
    const style = file.styles.get(found.node.start);
    if (!style) throw invalid(`"${key}" has no colon after it, so there is no place for a value`);
    const edits = scalarSplices(file.text, found.node, style, value);
    splices.push(...edits);
    const untag = customTagSplice(file.text, found.node, style);
    if (untag) {
      splices.push(untag);
      warnings.push(`the tag ${untag.tag} of "${key}" is removed with the old value`);
    }
    changes.push({ at: key, from: textOf(file, found.node), to: value });
    if (!comment || edits[0].end <= commented) continue;
    const note = commentSplice(file.text, edits[0].end, comment);
    splices.push(note);
    commented = note.end;
  }
  const text = applySplices(file.text, splices);
  const isWordForWord = (splice: Splice) =>
    WORD.test(file.text.slice(splice.start, splice.end)) && WORD.test(splice.text);
  if (file.hasAliasKey || !splices.every(isWordForWord)) verifyEdit(() => readsBack(file, text, places, value));
  return { text, changes, ...(warnings.length > 0 && { warnings }) };
}

function readsBack(before: YamlFile, text: string, places: Stale[], value: string): boolean {
  const edited = new Set(places.map(({ found }) => found.node.start));
  const { documents } = parseYaml(text);
  const intact = (root: Node, index: number) => sameExcept(root, documents[index], edited, value);
  return documents.length === before.documents.length && before.documents.every(intact);
}

/** Where to write, in the file's order, so that only the chosen keys and the aliases of chosen anchors change. */
function placesOf(file: YamlFile, stale: Stale[]): Stale[] {
  const own = new Map(stale.filter(({ found }) => !isShared(found)).map((one) => [one.found.node.start, one]));
  const follows = ({ origin }: Node) => origin !== undefined && own.has(origin);
  for (const { key, found } of stale) {
    if (own.has(found.node.start) || follows(found.node)) continue;
    const line = lineAt(file.text, found.node.start);
    throw invalid(`"${key}" takes its value from line ${line}, which other keys share; name the key on that line`);
  }
  return [...own.values()]
    .filter(({ found }) => !follows(found.node))
    .sort((a, b) => a.found.node.start - b.found.node.start);
}

function isShared({ node, parent }: Found): boolean {
  for (let above = parent; above; above = above.parent) if (above.node.borrowed) return true;
  return node.borrowed === "merge";
}
