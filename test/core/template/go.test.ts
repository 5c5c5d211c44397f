import { describe, expect, it } from "vitest";
import recorded from "./recorded/go.json" with { type: "json" };
import { outputOrNull, rendered } from "./support.ts";

describe("answers recorded from Go", () => {
  it.each(recorded.cases)("$template", async ({ template, output }) => {
    expect(await outputOrNull(template, recorded.values)).toBe(output);
  });
});

describe("what a template learns from outside", () => {
  it.each([
    ['{{ requiredEnv "WHO" }} {{ env "WHO" }} {{ expandenv "$WHO/${WHO}" }}', "me me me/me"],
    ['[{{ env "UNSET" }}] {{ env "UNSET" | default "none" }}', "[] none"],
    ['{{ dateInZone "2006-01-02T15:04:05" now "UTC" }}', "2025-03-09T08:07:06"],
  ])("%s", async (template, output) => {
    expect(await rendered(template)).toBe(output);
  });

  it("keeps a version in the values as it was written", async () => {
    expect(await rendered("{{ .go }} {{ .go | quote }}", "go: 1.20")).toBe('1.20 "1.20"');
  });

  it("treats JavaScript's own property names as any other key", async () => {
    const template = "{{ .constructor }} {{ .__proto__.x }} {{ .list | len }} {{ get (dict) `toString` }}.";
    expect(await rendered(template, "{__proto__: {x: 1}, list: []}")).toBe("<no value> 1 0 .");
    await expect(rendered("{{ constructor }}")).rejects.toThrow('the function "constructor" is not defined');
  });
});

describe("errors", () => {
  it.each([
    ["ab {{ uper .x }}", 6, 'the function "uper" is not defined; did you mean "upper"?'],
    ["{{ if false }}{{ include 1 }}{{ end }}", 17, 'the function "include" is not defined'],
    ['{{ getHostByName "a" }}', 3, 'the function "getHostByName" is not defined'],
    ['a\n{{ requiredEnv "UNSET" }}', 5, "the environment variable UNSET is not set, or is empty"],
    ["{{ upper }}", 3, "upper takes 1 argument, not 0"],
    ['{{ fail "set a branch" }}', 3, "set a branch"],
  ])("%s", async (template, at, message) => {
    await expect(rendered(template)).rejects.toMatchObject({ at, message: expect.stringContaining(message) });
  });
});
