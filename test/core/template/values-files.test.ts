import { expect, test } from "vitest";
import { runManifests } from "../../support/manifests.ts";

const files = {
  "a.yaml": 'tags: {11: b, 8: a}\nquoted: {"8": a, "11": b}\npy: {3.10: x}\nflags: {true: y}\n',
  "b.yaml": "tags: {9: c}\n",
};

async function written(template, before = "") {
  const problems = [];
  const manifest = `${before}targets:\n  t:\n    kind: file\n    spec:\n      file: out\n      forcecreate: true\n      content: |-\n        ${template}\n`;
  const options = { files, values: ["a.yaml", "b.yaml"], onProblem: ({ message }) => problems.push(message) };
  return [(await runManifests(manifest, options)).read("out"), ...problems];
}

test.each([
  ["{{ range $k, $v := .tags }}{{ $k }}{{ $v }}{{ end }}", "8a9c11b"],
  ["{{ range $k, $v := .quoted }}{{ $k }}{{ $v }}{{ end }}", "11b8a"],
  ["{{ range $k, $v := .tags }}{{ if ge $k 9 }}{{ $v }}{{ end }}{{ end }}", "cb"],
  ["{{ range $k, $v := deepCopy .tags }}{{ if eq $k 8 }}{{ $v }}{{ end }}{{ end }}", "a"],
  ['{{ index .tags 8 }}{{ index .tags "11" }}{{ index .flags true }}', "aby"],
  ["{{ range $k, $v := .py }}{{ $k }}{{ index $.py $k }}{{ end }}", "3.10x"],
  ["{{ toYaml .py }}", "3.10: x"],
])("keys keep their type in %s", async (template, expected) => {
  expect(await written(template)).toEqual([expected]);
});

test.each([
  '{{ printf "v%s" .missing }}',
  '{{ .missing | printf "%v" }}',
  "{{ print .missing }}",
  '{{ printf "%s" 1 }}',
])("%s warns", async (template) => {
  expect(await written(template)).toEqual([expect.any(String), expect.stringMatching(/^print.* prints/)]);
});

test("documents that share an anchor each get their own source's value", async () => {
  const document = (value, spec) =>
    `name: ${value}\nsources:\n  s: {kind: shell, spec: {command: echo ${value}}}\ntargets:\n  t:\n    kind: file\n    spec: ${spec}\n`;
  const first = document(
    "one",
    `&spec {file: '{{ source "s" }}', forcecreate: true, content: '{{ source "s" | upper }}'}`,
  );
  const { read } = await runManifests(`${first}---\n${document("two", "*spec")}`);
  expect([read("one"), read("two")]).toEqual(["ONE", "TWO"]);
});
