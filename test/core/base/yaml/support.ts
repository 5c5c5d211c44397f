import fc from "fast-check";
import { composeLeniently, rootOf } from "../../../../core/base/yaml/full-parser.ts";

/** All that the project reads of a node. */
export function outline(node) {
  if (!node) return null;
  const { type, start, end, anchor, tag, name, form, text, isFlow, items, pairs } = node;
  const children = items?.map(outline) ?? pairs?.map((pair) => pair.map(outline));
  return { type, start, end: isFlow === false ? undefined : end, anchor, tag, name, form, text, isFlow, children };
}

export function outlineByFullParser(text) {
  const { documents, error } = composeLeniently(text, { maxDepth: 200, tooDeep: () => new Error("too deep") });
  return error ? error.message : documents.map(rootOf).map(outline);
}

const WORDS = ["a", "b c", "1.10", "-x", "a:b", "a#b", "x, y", "é", "~", "<<", "http://h/p?q", "a[0]", "it's", "?x"];
const QUOTED = ['"a"', "'b''c'", '"x: #y"', '"\\n\\u00e9"', '""', "*a"];
const FLOWS = ["[]", "{}", "[a, 'b', [c]]", '{"a":1, b: [x y, {c: d}],}', "[ a , *a ]"];
const NOISE = [
  ..." \n\t#:-'\"[]{},&*!|>?%\\",
  ": ",
  "- ",
  " #",
  "\n  ",
  "\n\n",
  "---\n",
  "...\n",
  "\u00a0",
  "\r",
  "\n #c\n",
];

const pick = (choices) => fc.constantFrom(...choices);
const inline = pick([...WORDS, ...QUOTED]);
const lineEnd = pick(["\n", "\n", "\n", " \n", " # c\n", "\n\n", "\n# c\n", "\n      # c\n", "\n     \n"]);
const indented = (text, by) => text.replace(/\n(?=[^\n])/g, `\n${" ".repeat(by)}`);

const { document } = fc.letrec((tie) => ({
  leaf: fc.oneof(
    fc.tuple(fc.oneof(inline, pick(FLOWS)), lineEnd).map((parts) => parts.join("")),
    fc.tuple(pick(WORDS), pick(["\n", " \n\n", "\n  "]), inline, lineEnd).map((parts) => parts.join("")),
    pick(['"a\n\n b\\\n c"\n', "'a\n  b'\n", "[\n  a, # c\n  b\n]\n", '{\n"a":\n  1\n}\n']),
    fc
      .tuple(pick(["|", "|-", "|+", ">", ">- # c", "|2"]), fc.array(pick(["a", " b: c", "", "  ", "# d", "\te"])))
      .map(([header, lines]) => `${[header, ...lines].join("\n")}\n`),
  ),
  value: fc
    .tuple(
      pick([" ", " ", " ", "  ", " &a "]),
      fc.oneof(
        { maxDepth: 4 },
        tie("leaf").map((leaf) => indented(leaf, 2)),
        lineEnd,
        fc
          .tuple(lineEnd, fc.oneof(tie("block"), tie("block"), tie("leaf")), fc.nat(3))
          .map(([end, block, by]) => indented(end + block, by)),
      ),
    )
    .map((parts) => parts.join("")),
  entry: fc
    .tuple(fc.oneof(inline, pick(["a", "b", "k8s.io/c-d"])), pick([":", ":", " :"]), tie("value"))
    .map((parts) => parts.join("")),
  item: fc
    .oneof(
      { maxDepth: 4 },
      tie("value"),
      tie("block").map((block) => ` ${indented(block, 2)}`),
    )
    .map((item) => `-${item}`),
  block: fc
    .oneof(...["entry", "item"].map((part) => fc.array(tie(part), { minLength: 1, maxLength: 3 })))
    .map((parts) => parts.join("")),
  document: fc
    .tuple(pick(["", "", "---\n", "# c\n--- # c\n", "---\n---\n", "\n"]), tie("block"))
    .map((parts) => parts.join("")),
}));

/** Mostly valid YAML, with up to two slips of the hand. */
export const nearlyYaml = fc
  .tuple(
    fc.array(document, { minLength: 1, maxLength: 2 }),
    fc.array(fc.tuple(fc.nat(), fc.nat(2), pick(["", ...NOISE])), { maxLength: 2 }),
    pick(["\n", "\n", "\r\n"]),
  )
  .map(([documents, slips, eol]) => {
    let text = documents.join("---\n");
    for (const [place, removed, added] of slips) {
      const at = place % (text.length + 1);
      text = text.slice(0, at) + added + text.slice(at + removed);
    }
    return text.replaceAll("\n", eol);
  });
