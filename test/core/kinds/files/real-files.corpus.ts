import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { isMap, isScalar, isSeq, parseAllDocuments } from "yaml";
import { Masker } from "../../../../core/base/text/masker.ts";
import { setMatches } from "../../../../core/formats/yaml/edit.ts";
import { findKey } from "../../../../core/formats/yaml/find.ts";
import { parseYaml } from "../../../../core/formats/yaml/parse.ts";
import { loadKind } from "../../../../core/kinds/registry.ts";
import { fillPlaceholders } from "../../../../core/model/placeholders.ts";
import { loadFromFolder } from "../../../../functions/library/folder/manifests.ts";
import { corpus } from "../../../support/shared.ts";
import { loadRealManifests } from "../../manifest/real-manifests.ts";

const root = join(corpus, "manifests");
const manifests = await loadRealManifests();
const inputs = new Set(
  manifests.flatMap(({ folder, path, values }) => [path, ...values].map((one) => join(folder, one))),
);
const dataFiles = readdirSync(root, { recursive: true }).filter(
  (path) => /\.ya?ml$/.test(path) && !/updatecli|(^|\/)_[^/]*$/i.test(path) && !inputs.has(join(root, path)),
);

const VALUES = ["1.10", "v2.0.0-rc.1", "true", "a: b # c", "it's", "7", "two\nlines\n", "sha256:0123"];

/** Every scalar with its path and place, as the library gives them and not as the editor finds them. */
function* scalarsOf(node, path = []) {
  if (isScalar(node)) yield { path, range: node.range };
  if (isSeq(node)) for (const [index, item] of node.items.entries()) yield* scalarsOf(item, [...path, index]);
  if (isMap(node)) for (const { key, value } of node.items) yield* scalarsOf(value, [...path, String(key)]);
}

const keyOf = (path) =>
  `$${path.map((part) => (typeof part === "number" ? `[${part}]` : `['${part.replace(/['\\]/g, "\\$&")}']`)).join("")}`;

const documentsOf = (text) => parseAllDocuments(text, { schema: "failsafe", uniqueKeys: false });

it("has data files to edit", () => {
  expect(dataFiles.length).toBeGreaterThan(50);
});

it.each(dataFiles)("edits every scalar of %s in turn", { timeout: 600_000 }, async (name) => {
  const text = readFileSync(join(root, name), "utf8");
  const file = parseYaml(text);
  let turn = 0;
  for (const [documentIndex, document] of documentsOf(text).entries()) {
    for (const { path, range } of scalarsOf(document.contents)) {
      if (path.length === 0) continue;
      const [key, value] = [keyOf(path), VALUES[turn++ % VALUES.length]];
      const matches = await findKey(file, key, { documentIndex });
      const edited = setMatches(file, [matches], value).text;
      const [before, after] = [text.slice(0, range[0]), text.slice(range[1])];
      expect(edited.startsWith(before) && edited.endsWith(after), key).toBe(true);
      const reread = documentsOf(edited)[documentIndex];
      expect([reread.errors, reread.getIn(path)], key).toEqual([[], value]);
    }
  }
});

it("takes every key, selector, pattern and instruction of the real manifests", async () => {
  const counts = { yaml: 0, json: 0, file: 0, dockerfile: 0 };
  for (const { name, folder, path, values, env } of manifests) {
    const { pipelines } = await loadFromFolder(folder, { config: [path], values }, env, new Masker());
    for (const step of pipelines.flatMap(({ steps }) => steps).filter(({ kind }) => Object.hasOwn(counts, kind))) {
      const kind = await loadKind(step.kind);
      // Validation passes over a field that waits for a source.
      const pipeline = pipelines.find(({ steps }) => steps.includes(step));
      const spec = await fillPlaceholders(step.spec, pipeline, { source: () => "1" });
      expect(kind.check(kind.spec.parse(spec), { role: step.type }), `${name}: ${step.id}`).toEqual([]);
      counts[step.kind]++;
    }
  }
  console.log(counts);
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(20);
});
