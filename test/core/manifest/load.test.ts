import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { load } from "./support.ts";

const sha256 = (text) => createHash("sha256").update(text).digest("hex");
const SHELL = "kind: shell, spec: {command: x}";
const namesOf = ({ pipelines }) => pipelines.map(({ name }) => name);

describe("documents", () => {
  it("gives one pipeline for each, after one template pass", async () => {
    const loaded = await load('{{ range list "a" "b" }}\n---\nname: {{ . }}\n{{ end }}\n---\n# nothing\n');
    expect(namesOf(loaded)).toEqual(["a", "b"]);
  });

  it.each([0, 1])("rejects only the bad one, at position %i", async (at) => {
    const loaded = await load(["name: good\n"].toSpliced(at, 0, "name: bad\nsources: [a]\n").join("---\n"));
    expect(namesOf(loaded)).toEqual(["good"]);
    expect(loaded.rejected).toMatchObject([{ name: "bad", error: expect.stringContaining("sources: must be a map") }]);
  });

  it("warns of an empty file, unless a template made it so", async () => {
    const { pipelines, warnings } = await load({ "a.yaml": "# soon\n", "b.yaml": "{{ if .on }}name: b{{ end }}\n" });
    expect([pipelines, warnings]).toEqual([[], ["a.yaml: skipped: the file holds no manifest"]]);
  });

  it("loads the manual's example", async () => {
    const manual = readFileSync(new URL("../../../docs/manifests.md", import.meta.url), "utf8");
    const loaded = await load(/```yaml\n(.*?)```/s.exec(manual)[1]);
    expect(loaded).toMatchObject({ problems: [], steps: { values: { sourceId: "helm" } } });
  });

  it("reads JSON, indented with tabs too", async () => {
    const manifest = { name: "{{ .name }}", sources: { a: { kind: "shell", spec: { command: "echo é" } } } };
    const loaded = await load({ "m.json": JSON.stringify(manifest, null, "\t") }, { inlineValues: ["name: j"] });
    expect(loaded).toMatchObject({ problems: [], pipeline: { name: "j" }, steps: { a: manifest.sources.a } });
  });

  it("resolves anchors and merge keys", async () => {
    const { steps, problems } = await load(
      `x-base: &base {${SHELL}, name: base}\nsources: {a: {<<: *base, name: own}}`,
    );
    expect([problems, steps.a.kind, steps.a.name]).toEqual([[], "shell", "own"]);
  });

  it("takes a quoted text whose later lines are not indented, as Go does", async () => {
    const { steps, warnings } = await load(
      'sources:\n  a:\n    kind: shell\n    spec:\n      command: "a\nb"\nnmae: x',
    );
    expect(steps.a.spec.command).toBe("a b");
    expect(warnings).toEqual([expect.stringMatching(/^m.yaml:7: /)]);
  });

  it("shares a partial's definitions, anchors and keys", async () => {
    const partials = { "_a.yaml": `{{ define "n" }}shared{{ end }}\nlabels: {a: b}\nx-step: &step {${SHELL}}\n` };
    const loaded = await load('name: {{ template "n" }}\nsources: {a: *step}\n', { partials });
    expect(loaded.pipeline).toMatchObject({ name: "shared", labels: { a: "b" }, steps: [{ kind: "shell" }] });
  });

  it("places each problem in its own file, once", async () => {
    const loaded = await load(
      { "a.yaml": "\nnmae: a\n", "b.yaml": "name: b" },
      { partials: { "_p.yaml": "\n\nlables: {}\n" } },
    );
    expect(loaded.warnings.map((line) => line.split(" ")[0])).toEqual(["_p.yaml:3:", "a.yaml:2:"]);
  });

  it("is plain JSON once loaded", async () => {
    const { pipeline } = await load(`name: '{{ source "a" | trunc 3 }}'\nsources: {a: {${SHELL}}}`);
    expect(JSON.parse(JSON.stringify(pipeline))).toEqual(pipeline);
  });
});

describe("a pipeline's id, which names its branch", () => {
  const source = `\nsources: {a: {${SHELL}}}`;
  it.each([
    ["pipelineid: mine\nname: n", "mine"],
    ["pipelineid: 1.10", "1.10"],
    ["name: Bump {{ print `x` }}", sha256("Bump x")],
    [`name: 'To {{source "a"}}'${source}`, sha256('To {{ source "a" }}')],
    [`name: 'To {{ source "a" | upper }}'${source}`, sha256('To {{ SOURCE "A" }}')],
    ["# {{ 1 }}\nlabels: {}", sha256("# {{ 1 }}\nlabels: {}")],
  ])("%j", async (manifest, id) => {
    expect((await load(manifest)).pipeline.id).toBe(id);
  });

  it("leaves the name to the file", async () => {
    expect((await load({ "d/go.yaml": "labels: {}" })).pipeline.name).toBe("GO.YAML");
  });
});

describe("values", () => {
  const show = async (options) => (await load("name: |-\n  {{ toJson . }}\n", options)).pipeline.name;

  it("merges maps deeply, replaces the rest, and lets inline values win", async () => {
    const values = ["m: {a: 1, b: 1, c: 1}\nlist: [1, 2]\non: true", '{"m": {"b": 0}, "list": [3], "on": false}', ""];
    const merged = await show({ values, inlineValues: ["m: {c: first}", '{"m": {"c": ""}, "M": 1}'] });
    expect(JSON.parse(merged)).toEqual({ m: { a: 1, b: 0, c: "" }, list: [3], on: false, M: 1 });
  });

  it("does not render them", async () => {
    expect(await show({ values: ["a: '{{ 1 }}'"] })).toBe('{"a":"{{ 1 }}"}');
  });

  it("keeps one manifest's changes from the next", async () => {
    const manifests = { "a.yaml": '{{ $_ := set .m "k" "changed" }}name: {{ .m.k }}', "b.yaml": "name: {{ .m.k }}" };
    expect(namesOf(await load(manifests, { values: ["m: {k: kept}"] }))).toEqual(["changed", "kept"]);
  });

  it.each([
    [{ values: ["a: 1\na: 2"] }, 'values1.yaml:2: invalid YAML: the key "a" appears twice'],
    [{ inlineValues: ["a=b"] }, "--values-inline #1:1: values must be a map of keys"],
    [{ values: ["a: ENC[x]\nsops: {mac: x}"] }, "values1.yaml: SOPS-encrypted files are not supported"],
  ])("runs nothing with %j", async (options, error) => {
    const loaded = await load("name: a", options);
    expect(loaded).toMatchObject({ pipelines: [], rejected: [{ error: expect.stringContaining(error) }] });
  });

  it("warns where a missing one was printed", async () => {
    const { warnings } = await load("\nname: {{ .name }}");
    expect(warnings).toEqual(["m.yaml:2: name: holds <no value>: is a values file missing?"]);
  });
});

describe("files saved in other ways", () => {
  const manifest =
    "name: Café {{ .v }}\nsources:\n  a:\n    kind: shell\n    spec:\n      command: |\n        a\n        b\nx: 1\n";
  const crlf = (text) => text.replaceAll("\n", "\r\n");
  const utf16 = (text) => Buffer.from(text, "utf16le");
  it.each([
    ["a BOM", (text) => `\uFEFF${text}`],
    ["CRLF", crlf],
    ["CR", (text) => text.replaceAll("\n", "\r")],
    ["UTF-16LE with CRLF", (text) => utf16(`\uFEFF${crlf(text)}`)],
    ["UTF-16BE", (text) => utf16(`\uFEFF${text}`).swap16()],
    ["UTF-16 without a mark", utf16],
  ])("%s", async (_, save) => {
    const loadAs = (as) =>
      load(as(manifest), { values: [as("v: ü\n")], partials: { "_p.yaml": as("labels: {a: b}\n") } });
    const [clean, saved] = [await loadAs(String), await loadAs(save)];
    expect(clean.pipeline.name).toBe("Café ü");
    expect([saved.pipelines, saved.problems]).toEqual([clean.pipelines, clean.problems]);
  });

  it("refuses a legacy code page, whose letters it would have to guess", async () => {
    const { errors } = await load(Buffer.from("labels: {}\nname: Caf\xe9\n", "latin1"));
    expect(errors).toEqual(["m.yaml: line 2 of m.yaml is neither UTF-8 nor UTF-16; save the file as UTF-8"]);
  });
});

describe("the order of manifests", () => {
  it("puts one after all that have the id it names", async () => {
    const loaded = await load({ "a.yaml": "dependson: [x]", "b.yaml": "id: x", "c.yaml": "id: x", "d.yaml": "id: y" });
    expect(namesOf(loaded)).toEqual(["B.YAML", "C.YAML", "A.YAML", "D.YAML"]);
    expect(loaded.pipelines[2].after).toEqual([0, 1]);
  });

  it.each([
    ["dependson: [bse]", 'has the id "bse"; did you mean "base"?'],
    ["id: a\ndependson: [a]", "in a cycle: a → a"],
  ])("runs nothing with %j", async (manifest, error) => {
    const loaded = await load({ "a.yaml": manifest, "b.yaml": "id: base" });
    expect(loaded).toMatchObject({ pipelines: [], rejected: [{}, {}], errors: [expect.stringContaining(error)] });
  });
});

describe("a step's dependencies", () => {
  const needs = async (target) => {
    const { steps, errors } = await load(`
sources: {s: {${SHELL}}}
conditions: {c: {${SHELL}}, d: {${SHELL}}}
targets: {t: {${SHELL}, ${target}}, "u:1": {${SHELL}}}`);
    expect(errors).toEqual([]);
    return steps.t.dependsOn.map(({ type, id, operator }) => `${type}#${id}:${operator}`).join(" ");
  };

  it.each([
    ["name: t", "source#s:and condition#c:and condition#d:and"],
    ["disableconditions: true, disablesourceinput: true", ""],
    ["disableconditions: true, dependson: ['condition#c:or', 'u:1']", "source#s:and condition#c:or target#u:1:and"],
    ["conditionids: [d]", "source#s:and condition#d:and"],
    [`disableconditions: true, disablesourceinput: true, name: '{{ source "s" }}'`, "source#s:and"],
  ])("%s", async (target, expected) => {
    expect(await needs(target)).toBe(expected);
  });

  it("orders steps by them, and otherwise as written", async () => {
    const { steps } = await load(`sources: {c: {${SHELL}, dependson: [a]}, b: {${SHELL}}, a: {${SHELL}}}`);
    expect(Object.keys(steps)).toEqual(["a", "c", "b"]);
  });
});

describe("limits", () => {
  const bomb = (wrap) =>
    ["a0: &a0 {k: v}", ...Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} ${wrap(`*a${n}`)}`)].join("\n");

  it.each([
    ["an alias bomb", bomb((alias) => `[${alias}, ${alias}, ${alias}]`), "500000 values"],
    ["a merge bomb", bomb((alias) => `{<<: [${alias}, ${alias}, ${alias}]}`), "500000 values"],
    [
      "a long text with many aliases",
      `a: &a ${"x".repeat(200_000)}\nb: [${"*a,".repeat(100)}]`,
      "500000 values or 16 MiB",
    ],
    ["deep nesting", `a: ${"[".repeat(5000)}${"]".repeat(5000)}`, "100 levels"],
    ["brackets that never close", "[".repeat(2000), "100 levels"],
    ["deep block lists", "- ".repeat(5000), "100 levels"],
    ["a large file", "#".repeat(5 * 2 ** 20), "4 MiB"],
  ])("refuses %s, as a manifest and as values", async (_, text, limit) => {
    const errors = [expect.stringContaining(`over the limit of ${limit}`)];
    expect(await load(text)).toMatchObject({ pipelines: [], errors });
    expect(await load("name: a", { values: [text] })).toMatchObject({ pipelines: [], errors });
  });

  it("refuses an anchor that holds itself", async () => {
    expect((await load("a: &a [*a]")).errors).toEqual([expect.stringContaining("the alias names no anchor")]);
  });

  it("refuses too many steps", async () => {
    const { errors } = await load("sources:\n{{ range 2001 }}  s{{ . }}: {}\n{{ end }}");
    expect(errors).toEqual(["m.yaml:1: the manifest is over the limit of 2000 steps"]);
  });
});
