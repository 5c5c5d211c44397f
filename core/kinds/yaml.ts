import * as z from "zod";
import { notFound } from "../base/errors.ts";
import { isCollection, type Node } from "../formats/tree/node.ts";
import { setMatches } from "../formats/yaml/edit.ts";
import { findKey, type KeyMatches, textOf } from "../formats/yaml/find.ts";
import { parseKey } from "../formats/yaml/key.ts";
import { parseYaml, type YamlFile } from "../formats/yaml/parse.ts";
import { flag, text } from "../model/fields.ts";
import type { SpecProblem, Usage } from "../model/kind.ts";
import { defineKind, type InputContext, type StepContext } from "../model/kind.ts";
import { problemIf } from "./fields.ts";
import { editFiles } from "./files/edit.ts";
import { allEqual, presence, readOneFile, testEveryFile } from "./files/read.ts";
import { checkFiles, checkSyntax, fileFields, reachOfFiles, searchpattern, valueField } from "./files/spec.ts";

const spec = z.object({
  ...fileFields,
  key: text("The value's path, such as $.image.tag or $.items[?(@.name == 'web')].version."),
  keys: z.array(z.string()).optional().describe("For a target: several keys, in place of key."),
  value: valueField,
  engine: z
    .enum(["go-yaml", "default", "yamlpath"])
    .optional()
    .describe("Both take the same keys. With yamlpath, documents and files that lack the key are passed over."),
  documentindex: z.number().int().min(0).optional().describe("Which document of the file, from 0. Default: all."),
  keyonly: flag("For a condition: checks only that the key exists."),
  searchpattern,
  comment: text("For a target: the comment to put on each line that changes."),
});

type Spec = z.infer<typeof spec>;

function check(spec: Spec, usage: Usage): SpecProblem[] {
  const { key, keys = [] } = spec;
  const { role } = usage;
  return [
    ...checkFiles(spec, usage),
    ...problemIf(!key && keys.length === 0, "key", "is required"),
    ...problemIf(key && keys.length > 0, "keys", "cannot be used together with key"),
    ...problemIf(role !== "target" && keys.length > 0, "keys", "works only in a target; use key"),
    ...problemIf(role === "source" && spec.searchpattern, "searchpattern", "does not work in a source"),
    ...problemIf(role === "condition" && spec.keyonly && spec.value, "keyonly", "cannot be used together with value"),
    ...checkSyntax(["key"], key, parseKey),
    ...keys.flatMap((one, index) => checkSyntax(["keys", index], one, parseKey)),
  ];
}

const skipsMissingKeys = (spec: Spec) => spec.engine === "yamlpath";

/** A smaller file is cheap to parse again, and should not evict a large one. */
const MIN_CACHED_LENGTH = 20_000;

/** Many steps name the same large file, so a run keeps the last one that it parsed. */
async function parse(text: string, { shared }: StepContext): Promise<YamlFile> {
  if (text.length < MIN_CACHED_LENGTH) return parseYaml(text);
  const cache = await shared("last yaml file", async (): Promise<{ file?: YamlFile }> => ({}));
  if (cache.file?.text !== text) cache.file = parseYaml(text);
  return cache.file;
}

function find(file: YamlFile, spec: Spec, key = spec.key ?? ""): Promise<KeyMatches> {
  return findKey(file, key, { documentIndex: spec.documentindex, allowDuplicates: skipsMissingKeys(spec) });
}

function missingKey({ key, documents, lacking }: KeyMatches, { documentindex }: Spec) {
  if (documents.length > 0) {
    const hint = "choose one with documentindex, or pass over it with engine: yamlpath";
    return notFound(`document ${lacking[0]} has no key "${key}"; ${hint}`);
  }
  return notFound(`there is no key "${key}"${documentindex === undefined ? "" : ` in document ${documentindex}`}`);
}

const isInEveryDocument = ({ documents, lacking }: KeyMatches) => documents.length > 0 && lacking.length === 0;

const COMMENT_IS_NO_DOCUMENT =
  "documentindex does not count the comment before the first ---, which Updatecli's targets take for document 0";

function opensWithComment(text: string): boolean {
  const code = /^[ \t]*[^\s#]/m.exec(text)?.index ?? 0;
  return text.startsWith("---", code) && text.lastIndexOf("#", code) !== -1;
}

/** A `|` block that ends in a line end holds a whole text, as a file does, so a value keeps its line end there. */
const isTextBlock = ({ styles }: YamlFile, { start, text }: Node) =>
  Boolean(styles.get(start)?.form.startsWith("BLOCK")) && text.endsWith("\n");
const valueInBlock = ({ value }: Spec, { input, lineEnd }: InputContext) => value || input + (lineEnd ? "\n" : "");

export default defineKind<Spec>({
  summary: "Reads, checks or sets a value in YAML files.",
  spec,
  check,
  reach: reachOfFiles,

  source: (spec, context) =>
    readOneFile(spec, context, async (text) => {
      const file = await parse(text, context);
      const matches = await find(file, spec);
      const nodes = matches.documents[0]?.map(({ node }) => node) ?? [];
      const [first] = nodes;
      if (!first) throw missingKey(matches, spec);
      if (skipsMissingKeys(spec)) return { value: first.text };
      if (nodes.length === 1 || matches.key.includes("[?")) return { value: textOf(file, first) };
      const items = nodes.map((node) =>
        isCollection(node) ? textOf(file, node).trimStart() : text.slice(node.start, node.end),
      );
      return { value: items.map((item) => `- ${item}`).join("\n") };
    }),

  condition: (spec, context) =>
    testEveryFile(spec, context, async (text) => {
      const file = await parse(text, context);
      const matches = await find(file, spec);
      const nodes = matches.documents.flat().map(({ node }) => node);
      if (nodes.length === 0 && spec.searchpattern) return undefined;
      const hasKey = skipsMissingKeys(spec) || spec.searchpattern ? nodes.length > 0 : isInEveryDocument(matches);
      if (spec.keyonly || (!hasKey && skipsMissingKeys(spec))) return presence(matches.key, hasKey);
      if (!hasKey) throw missingKey(matches, spec);
      const expected = spec.value || context.input;
      const holds = (node: Node) => node.text === (isTextBlock(file, node) ? valueInBlock(spec, context) : expected);
      const values = nodes.map((node) => (expected && holds(node) ? expected : textOf(file, node)));
      return allEqual(matches.key, values, expected);
    }),

  async target(spec, context) {
    const value = spec.value || context.input;
    const keys = spec.keys?.length ? spec.keys : [spec.key ?? ""];
    const unseen = new Set(keys);
    const { transitions, matched } = await editFiles(
      spec,
      context,
      value && value + (spec.comment ?? ""),
      async (text) => {
        const file = await parse(text, context);
        if (spec.documentindex && !skipsMissingKeys(spec) && opensWithComment(text))
          context.warn(COMMENT_IS_NO_DOCUMENT);
        const all = await Promise.all(keys.map((key) => find(file, spec, key)));
        const partial = all.find((matches) => !isInEveryDocument(matches));
        if (partial && !skipsMissingKeys(spec) && !spec.searchpattern) throw missingKey(partial, spec);
        const present = all.filter(({ documents }) => documents.length > 0);
        for (const { key } of present) unseen.delete(key);
        const isInBlock = present.every(({ documents }) =>
          documents.flat().every(({ node }) => isTextBlock(file, node)),
        );
        const written = isInBlock ? valueInBlock(spec, context) : value;
        return present.length > 0 ? setMatches(file, present, written, spec.comment) : undefined;
      },
    );
    if (unseen.size === 0) return { transitions };
    const message = `no file has the key "${[...unseen].join('" or "')}"`;
    if (!skipsMissingKeys(spec)) throw notFound(message);
    context.warn(message);
    return matched > 0 ? { transitions } : { result: "skipped", message };
  },
});
