/** What the `json`, `toml` and `csv` kinds share: they choose values with Dasel's selectors. */
import * as z from "zod";
import { notFound } from "../../base/errors.ts";
import { printNode } from "../../formats/dasel/print.ts";
import { ENGINES, parseSelector, plainPath } from "../../formats/dasel/selector.ts";
import type { Node } from "../../formats/tree/node.ts";
import { regexTestFor } from "../../formats/tree/regex-test.ts";
import { select, visitCounter } from "../../formats/tree/steps.ts";
import { type TreeFormat, writeNodes } from "../../formats/tree/write.ts";
import { flag, text } from "../../model/fields.ts";
import type { Kind } from "../../model/kind.ts";
import { outputOf, pickVersion, versionFilter } from "../../versions/filter.ts";
import { problemIf } from "../fields.ts";
import { editFiles } from "./edit.ts";
import { allEqual, readOneFile, testEveryFile } from "./read.ts";
import { checkFiles, checkSyntax, fileFields, reachOfFiles, valueField } from "./spec.ts";

export const selectorSpec = z.object({
  ...fileFields,
  key: text("A Dasel selector, such as .dependencies.hono or .releases.[0].name."),
  query: text("A selector with several results, in place of key."),
  value: valueField,
  versionfilter: versionFilter.optional().describe("For a source: chooses among the results. Default: the last."),
  engine: z.enum(ENGINES).optional().describe("The version of Dasel that the selector is for. Default: dasel/v1."),
  multiple: flag("An older way to say that key is a query."),
});

type Spec = z.infer<typeof selectorSpec> & { createmissingkey?: boolean | undefined };

const selectorOf = (spec: Spec) => spec.query || spec.key || "";
const engineOf = (spec: Spec) => spec.engine ?? "dasel/v1";
const missingKey = (spec: Spec) => notFound(`there is no key "${selectorOf(spec)}"`);

async function find(spec: Spec, root: Node, length: number): Promise<Node[]> {
  const selector = selectorOf(spec);
  const found = select(
    root,
    parseSelector(selector, engineOf(spec)),
    visitCounter(length),
    await regexTestFor(selector),
  );
  // In version 1 a key stops at the first item that passes its condition.
  const wantsAll = engineOf(spec) !== "dasel/v1" || spec.query || spec.multiple || selector.includes("[*]");
  return (wantsAll ? found : found.slice(0, 1)).map(({ node }) => node);
}

export function selectorRoles(format: TreeFormat): Omit<Kind<Spec>, "summary" | "spec"> {
  async function read(spec: Spec, text: string): Promise<string[]> {
    const nodes = await find(spec, format.parse(text), text.length);
    if (nodes.length === 0) throw missingKey(spec);
    return nodes.map(printNode);
  }

  return {
    reach: reachOfFiles,

    check: (spec, usage) => [
      ...checkFiles(spec, usage),
      ...problemIf(!selectorOf(spec), "key", "is required"),
      ...checkSyntax([spec.query ? "query" : "key"], selectorOf(spec), (key) => parseSelector(key, engineOf(spec))),
    ],

    source: (spec, context) =>
      readOneFile(spec, context, async (text) => {
        const values = await read(spec, text);
        const filter = spec.versionfilter;
        return {
          value: filter
            ? outputOf(await pickVersion(values, filter, { warn: context.warn }), filter)
            : (values.at(-1) ?? ""),
        };
      }),

    condition: (spec, context) =>
      testEveryFile(spec, context, async (text) =>
        allEqual(selectorOf(spec), await read(spec, text), spec.value || context.input),
      ),

    async target(spec, context) {
      const value = spec.value || context.input;
      const key = selectorOf(spec);
      const { transitions } = await editFiles(spec, context, value, async (text) => {
        const root = format.parse(text);
        const nodes = await find(spec, root, text.length);
        if (nodes.length > 0) return writeNodes(format, text, root, nodes, key, value);
        const path = spec.createmissingkey ? plainPath(key) : undefined;
        if (!path || !format.create) throw missingKey(spec);
        return { text: format.create(text, path, value), changes: [{ at: key, to: value }] };
      });
      return { transitions };
    },
  };
}
