/** What the crawlers of package managers share: finding the part of a requirement that an update moves. */
import type { Node } from "../../formats/tree/node.ts";
import { isSimpleRange } from "../../versions/range.ts";
import type { Edit, SourceFile } from "../crawler.ts";
import { editOf, IS_ESCAPED, type Located, slice } from "../parsing/located.ts";

/** A string of a JSON or TOML file, with the place of its characters. */
export function stringAt({ text }: SourceFile, node: Node | undefined): Located | undefined {
  if (node?.type !== "string") return undefined;
  const offset = node.start + (/^("""|''')/.test(text.slice(node.start, node.end)) ? 3 : 1);
  const isLiteral = text.startsWith(node.text, offset) && !node.text.includes("\n");
  return { text: node.text, offset, ...(!isLiteral && { escaped: true }) };
}

export type Movable = { edit: Edit /** The comparators that stay, and so limit the update. */; bounds: string[] };

const BOUND = /^(<=?|!=)\s*v?\d[\w.+!*-]*$/;
/** One comparator. npm puts spaces between comparators, and the others commas. */
const COMPARATOR = /[<>=!~^]*\s*[^\s,<>=!~^][^\s,<>=]*/g;

/** In `>=1.2, <2` the update moves `>=1.2` and stays below 2. Gives the reason where no one comparator can move. */
export function movablePart(range: Located): Movable | { skipped: string } {
  if (/^\s*(\*|x|latest)?\s*$/i.test(range.text)) return { skipped: "it takes any version" };
  if (range.text.includes("|") || range.text.includes(" - ")) return { skipped: "its range has several ends to move" };
  const comparators = [...range.text.matchAll(COMPARATOR)].map(({ 0: text, index }) =>
    slice(range, index + text.length - text.trimStart().length, index + text.length),
  );
  const [moving, ...others] = comparators.filter(({ text }) => !BOUND.test(text));
  if (!moving) return { skipped: "its range has only an upper bound" };
  if (others.length > 0 || !isSimpleRange(moving.text))
    return { skipped: `"${range.text}" is no range that can be moved` };
  if (range.escaped) return { skipped: IS_ESCAPED };
  const bounds = comparators.filter((one) => one !== moving).map(({ text }) => text.replace(/\s+/g, ""));
  return { edit: editOf(moving, { form: "range" }), bounds };
}

/** For a range that stays as it is while a lock file moves within it, such as `<3` or none at all. */
export function unmovedRange({ text, offset }: Located): Movable {
  const bounds = text.split(",").flatMap((part) => (/^\s*[<>!]/.test(part) ? part.replace(/\s+/g, "") : []));
  return { edit: { start: offset, end: offset, to: "" }, bounds };
}
