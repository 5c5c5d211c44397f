import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { fillPlaceholders } from "../../../core/model/placeholders.ts";
import { load } from "./support.ts";

const manifest = (name) =>
  `pipelineid: p\nsources: {a: {kind: shell, name: first, spec: {command: x}}}\nname: ${name}\n`;

async function filled(name, value) {
  const { pipeline, errors } = await load(manifest(name));
  expect(errors).toEqual([]);
  return fillPlaceholders(pipeline.name, pipeline, { source: () => value });
}

describe("a source's value", () => {
  it.each([
    ['{{ source "a" }}', "v1.10"],
    ['"{{ source "a" }}"', "v1.10"],
    ['{{ source "a" | upper }}', "V1.10"],
    ['{{ source "a" | trimPrefix "v" | quote }}', "1.10"],
    ['say {{ source "a" | quote }}', 'say "v1.10"'],
    ['{{ (semver (source "a")).Minor | add1 }}', "11"],
    ['{{ index (splitList "." (source "a")) 0 }}', "v1"],
    ['{{ $v := source "a" }}{{ ternary "new" "old" (semverCompare ">=1.9" $v) }}', "new"],
    ["'{{ `{{ source \"a\" }}` }}'", "v1.10"],
    ['{{ pipeline "Sources.a.Output" }} {{ pipeline "Sources.a.Config.Name" }}', "v1.10 first"],
  ])("%s", async (name, expected) => {
    expect(await filled(name, "v1.10")).toBe(expected);
  });

  it("is data, whatever it holds and however the field is quoted", async () => {
    const pieces = ["'", '"', ": ", " #", "\n", "\\", "$&", '{{ env "HOME" }}', '{{ source "a" }}', "⟪§0§⟫", "*a", "1"];
    const value = fc.array(fc.constantFrom(...pieces)).map((parts) => parts.join(""));
    const field = fc.constantFrom("@", "'@'", '"@"', "|-\n  @", ">-\n  @");
    await fc.assert(
      fc.asyncProperty(field, value, async (form, text) => {
        expect(await filled(form.replace("@", 'x{{ source "a" }}'), text)).toBe(
          `x${text.replace(/^([^\n]*?) *\n\s*$/, "$1")}`,
        );
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  it("shows as a placeholder while there is none", async () => {
    expect(await filled('To {{ source "a" | upper }}', undefined)).toBe('To {{ source "a" }}');
  });

  it("names the source when a function refuses it", async () => {
    await expect(filled('{{ semver (source "a") }}', "soon")).rejects.toThrow('in {{ source "a" }}: semver: ');
  });

  it.each([
    ['{{ if source "a" }}x{{ end }}', '"if" cannot use a source\'s value'],
    ['{{ env (source "a") }}', "env cannot take a source's value"],
    ['{{ pipeline "name" }}', 'pipeline "name" leads back to itself'],
    ["⟪§0§⟫", "are reserved for placeholders"],
  ])("is refused in %s", async (name, error) => {
    expect((await load(manifest(name))).errors).toEqual([expect.stringContaining(error)]);
  });

  it("belongs to its own document", async () => {
    const { errors, pipelines } = await load(`${manifest('{{ source "a" }}')}---\nname: {{ source "a" }}`);
    expect([pipelines.length, errors]).toEqual([1, ['m.yaml:5: there is no source "a"']]);
  });
});
