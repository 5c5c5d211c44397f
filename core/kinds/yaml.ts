import { isCollection } from "../formats/tree/node.ts";
import { setMatches } from "../formats/yaml/edit.ts";
import { findKey, type KeyMatches, textOf } from "../formats/yaml/find.ts";
import { parseYaml, type YamlFile } from "../formats/yaml/parse.ts";
import { defineKind, type StepContext } from "../model/kind.ts";
import { editFiles } from "./files/edit.ts";
import { allEqual, notFound, presence, readOneFile, testEveryFile } from "./files/read.ts";
import { reachOfFiles } from "./files/spec.ts";
import { check, type Spec, spec } from "./yaml/spec.ts";

const isLenient = (spec: Spec) => spec.engine === "yamlpath";

/** Smaller files are parsed again sooner than they push a large one out. */
const MIN_KEPT_LENGTH = 20_000;

/** Many steps name the same large file, so a run keeps the last one that it parsed. */
async function parse(text: string, { shared }: StepContext): Promise<YamlFile> {
  if (text.length < MIN_KEPT_LENGTH) return parseYaml(text);
  const kept = await shared("last yaml file", async (): Promise<{ file?: YamlFile }> => ({}));
  if (kept.file?.text !== text) kept.file = parseYaml(text);
  return kept.file;
}

function find(file: YamlFile, spec: Spec, key = spec.key ?? ""): Promise<KeyMatches> {
  return findKey(file, key, { documentIndex: spec.documentindex, allowDuplicates: isLenient(spec) });
}

function absent({ key, documents, lacking }: KeyMatches, { documentindex }: Spec) {
  if (documents.length > 0) {
    const hint = "choose one with documentindex, or pass over it with engine: yamlpath";
    return notFound(`document ${lacking[0]} has no key "${key}"; ${hint}`);
  }
  return notFound(`there is no key "${key}"${documentindex === undefined ? "" : ` in document ${documentindex}`}`);
}

/** The default engine wants the key in every document. */
const isEverywhere = ({ documents, lacking }: KeyMatches) => documents.length > 0 && lacking.length === 0;

const COMMENT_IS_NO_DOCUMENT =
  "documentindex does not count the comment before the first ---, which Updatecli's targets take for document 0";

function opensWithComment(text: string): boolean {
  const code = /^[ \t]*[^\s#]/m.exec(text)?.index ?? 0;
  return text.startsWith("---", code) && text.lastIndexOf("#", code) !== -1;
}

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
      if (!first) throw absent(matches, spec);
      if (isLenient(spec)) return { value: first.text };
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
      const hasKey = isLenient(spec) || spec.searchpattern ? nodes.length > 0 : isEverywhere(matches);
      if (spec.keyonly || (!hasKey && isLenient(spec))) return presence(matches.key, hasKey);
      if (!hasKey) throw absent(matches, spec);
      const expected = spec.value || context.input;
      const values = nodes.map((node) => (node.text === expected && expected ? expected : textOf(file, node)));
      return allEqual(matches.key, values, expected);
    }),

  async target(spec, context) {
    const value = spec.value || context.input;
    const keys = spec.keys?.length ? spec.keys : [spec.key ?? ""];
    const unseen = new Set(keys);
    const { transitions, matched } = await editFiles(spec, context, value + (spec.comment ?? ""), async (text) => {
      const file = await parse(text, context);
      if (spec.documentindex && !isLenient(spec) && opensWithComment(text)) context.warn(COMMENT_IS_NO_DOCUMENT);
      const all = await Promise.all(keys.map((key) => find(file, spec, key)));
      const partial = all.find((matches) => !isEverywhere(matches));
      if (partial && !isLenient(spec) && !spec.searchpattern) throw absent(partial, spec);
      const present = all.filter(({ documents }) => documents.length > 0);
      for (const { key } of present) unseen.delete(key);
      return present.length > 0 ? setMatches(file, present, value, spec.comment) : undefined;
    });
    if (unseen.size === 0) return { transitions };
    const message = `no file has the key "${[...unseen].join('" or "')}"`;
    if (!isLenient(spec)) throw notFound(message);
    context.warn(message);
    return matched > 0 ? { transitions } : { result: "skipped", message };
  },
});
