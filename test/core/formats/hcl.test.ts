// biome-ignore-all lint/suspicious/noTemplateCurlyInString: HCL has templates of its own
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readAttribute, writeAttribute } from "../../../core/formats/hcl/index.ts";
import { awkwardValue, between, fuzz, rolesOf, SEEDED } from "./support.ts";

const { read, check, write, apply } = rolesOf("hcl", "main.tf");

const MAIN = `# 😀 region = "none"
region="eu" // trailing
terraform {
  required_providers {
    aws = { source = "hashicorp/aws", version = "~> 5.0" }
  }
}
locals { first = 1 }
locals {
  size   = 1e5
  go     = 1.10
  script = <<-EOT
    version = "0" } \${join("}", [for x in var.xs : "\${x}"])} $\${kept}
    EOT2 %{ if a }b%{ else }c%{ endif ~}
  EOT
  tags = {
    a         = var.a
    (var.key) = provider::aws::arn(var.b[*].c.0, var.rest...)
    "b" : !x ? -1 : 2,
  }
  names = { for k, v in var.m : k => v... if v != null }
  sum = (1 +
    2) /* a
    comment */
  last = "a\\"b\\u00e9"
}
resource "helm_release" "web" {
  version = "1.2.3" # pinned
  set { name = "one" }
  set { name = "two" }
}
module "a.b" { image = "\${var.repo}/app:1.0" }
plugin aws {
  enabled = true
}
`;

describe("source", () => {
  test.each([
    ["region", "eu"],
    ["resource.helm_release.web.version", "1.2.3"],
    ["resource.helm_release.web.set.name", "one"],
    ["locals.first", "1"],
    ["locals.go", "1.10"],
    ["locals.size", "1e5"],
    ["locals.last", 'a"bé'],
    ["locals.sum", "(1 +\n    2)"],
    ["module.a\\.b.image", "${var.repo}/app:1.0"],
    ["plugin.aws.enabled", "true"],
    ["terraform.required_providers.aws", '{ source = "hashicorp/aws", version = "~> 5.0" }'],
  ])("%s", async (path, value) => {
    expect(await read(MAIN, { path })).toBe(value);
    expect(await read(MAIN.replaceAll("\n", "\r\n"), { path })).toBe(value);
  });

  test.each([
    ["version", 'main.tf: there is no attribute "version"'],
    ["resource.helm_release.version", "no attribute"],
    ["resource.helm_release.web", "no attribute"],
    ["locals.constructor", "no attribute"],
    ["terraform.required_providers.aws.version", "cannot enter the value on line 5"],
    ["a..b", "expected a name at character 3"],
    ["", "path: is required"],
  ])("does not find %j", (path, message) => expect(read(MAIN, { path })).rejects.toThrow(message));

  test.each([
    ["b =\nc = 2", "expected a value"],
    ["b = 1 c = 2", "expected the end of the line"],
    ["a = 2", '"a" is set twice'],
    ['b = "x\ny"', "a string is not closed"],
    ['b = "\\d"', "unknown escape"],
    ['b = "\\U00110000"', "an escape names no character"],
    ['b = "%{ if x }"', 'expected "endif"'],
    ['b = "%{ endfor }"', '"endfor" has no "for" before it'],
    ["b = <<E\nx\n", "<<E is not closed"],
    ["b = [1 2]", 'expected "]"'],
    ["b {\nc = 1\n", 'the block "b" is not closed'],
    ["}", '"}" closes no block'],
    ["/* open\n", "a comment is not closed"],
    ["<<<<<<< HEAD", "expected an attribute or a block"],
    [`b = ${"[".repeat(50_000)}`, "nesting is over the limit of 200 levels"],
  ])("refuses a broken file (%#)", (rest, reason) =>
    expect(read(`a = 1\n${rest}`, { path: "a" })).rejects.toThrow(`main.tf: line 2 is not valid HCL: ${reason}`),
  );
});

test("a condition compares with the value, or else the input", async () => {
  expect((await check(MAIN, { path: "region" }, "eu")).met).toBe(true);
  expect((await check(MAIN, { path: "region", value: "us" }, "eu")).met).toBe(false);
  await expect(check(MAIN, { path: "none" }, "eu")).rejects.toThrow("no attribute");
});

describe("target", () => {
  test("changes only the value, and reports it", async () => {
    const path = "resource.helm_release.web.version";
    const { bytes, transitions } = await apply(MAIN, { path }, "1.3.0");
    expect(bytes.toString()).toBe(MAIN.replace("1.2.3", "1.3.0"));
    expect(transitions).toEqual([{ file: "main.tf", at: path, from: "1.2.3", to: "1.3.0" }]);
  });

  test.each([
    ['"17"', "21", '"21"'],
    ["17", "21", "21"],
    ["-1", "1.5", "1.5"],
    ["1.9", "1.10", '"1.10"'],
    ["1", "007", '"007"'],
    ["true", "false", "false"],
    ["var.x", "3", "3"],
    ["null", "1.2", '"1.2"'],
    ['"a" == "b"', "c", '"c"'],
    ['"x"', 'a"\\\n', '"a\\"\\\\\\n"'],
    ['"${var.repo}/app:1"', "${var.repo}/app:2", '"${var.repo}/app:2"'],
    ['"${f("a")}:1"', '${f("a")}:"${b}', '"${f("a")}:\\"$${b}"'],
  ])("%s given %j becomes %s", async (old, value, written) =>
    expect(await write(`a  = ${old} # c`, { path: "a" }, value)).toBe(`a  = ${written} # c`),
  );

  test("a value brings no code into the file", async () => {
    const { bytes, warnings } = await apply('a = "1"', { path: "a" }, "${var.b}%{ if c }");
    expect(bytes.toString()).toBe('a = "$${var.b}%%{ if c }"');
    expect(warnings).toEqual(["${var.b} is new in a, so it is written as text and will not be evaluated"]);
  });

  test("warns that an escape in a value is text", async () => {
    const { bytes, warnings } = await apply('a = "1"', { path: "a" }, String.raw`b\nc`);
    expect(bytes.toString()).toBe(String.raw`a = "b\\nc"`);
    expect(warnings).toEqual([String.raw`\n is written to a as text, not as an escape`]);
  });

  test("refuses a missing attribute and a collection", async () => {
    await expect(write(MAIN, { path: "locals.none" }, "1")).rejects.toThrow("no attribute");
    await expect(write(MAIN, { path: "locals.tags" }, "1")).rejects.toThrow('"locals.tags" on line 16 holds a map');
  });

  test("any value replaces only the old one's bytes and reads back", () => {
    const olds = fc.constantFrom('"x"', '""', "1", "true", "f(\n1,\n)", '"${a}"', "<<E\r\nx\r\n E");
    const places = fc.constantFrom([`${MAIN}b "l" {\n\tk= `, "\n}"], ["b l {\r\n  k = /* 😀 */ ", "\r\n}\r\n"]);
    const values = fc.oneof(
      awkwardValue,
      fc.tuple(awkwardValue, awkwardValue).map((parts) => parts.join("${a}")),
    );
    const property = fc.property(places, olds, values, ([before, after], old, value) => {
      const { text } = writeAttribute(before + old + after, "b.l.k", value);
      const literal = between(text, before, after);
      expect(readAttribute(`k = ${literal}`, "k")).toBe(value);
      const live = literal.replace(/\$\$\{|%%\{/g, "").match(/[$%]\{.?.?/g) ?? [];
      expect(live.filter((sequence) => !(old === '"${a}"' && sequence === "${a}"))).toEqual([]);
    });
    fc.assert(property, { ...SEEDED, numRuns: 800 });
  });
});

test("a damaged file is refused clearly, or can still be edited", () =>
  fuzz(MAIN, (text) => writeAttribute(text, "locals.last", "2")));

test("terraform/file is another name for the kind", async () =>
  expect(await rolesOf("terraform/file", "main.tf").read(MAIN, { path: "region" })).toBe("eu"));
