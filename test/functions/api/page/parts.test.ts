import fc from "fast-check";
import { expect, test } from "vitest";
import { answerPath, repositoryIn, subjectIn } from "../../../../functions/api/page/browser/lookup/question.ts";
import { labelOf, layersOf } from "../../../../functions/api/page/browser/pipelines/layers.ts";

const SERVER = "https://git.corp.example:8443";

test.each([
  "acme/my.tool",
  " /acme/my.tool/ ",
  "acme/my.tool@v4",
  "github:acme/my.tool#main",
  "github.com/acme/my.tool",
  "HTTPS://WWW.GitHub.com/acme/my.tool?tab=readme-ov-file#top",
  "https://github.com/acme/my.tool/releases/tag/cli/v1.0.0",
  "https://me:p@ss@github.com/acme/my.tool.git",
  "git@github.com:acme/my.tool.git",
  "git+ssh://git@ssh.github.com:443/acme/my.tool.git",
  "git clone https://github.com/acme/my.tool.git",
  "gh repo clone acme/my.tool",
  "https://api.github.com/repos/acme/my.tool/tags",
  "https://raw.githubusercontent.com/acme/my.tool/main/README.md",
  `${SERVER}/acme/my.tool/pull/1`,
  `${SERVER}/api/v3/repos/acme/my.tool`,
])("finds the repository in %s", (text) => {
  expect(repositoryIn(text, SERVER)).toBe("acme/my.tool");
});

test.each([
  "acme",
  "acme/",
  "acme/..",
  "../runs",
  "acme/my tool",
  "github.com/acme",
  "https://github.com/acme",
  "https://example.com/acme/tool",
  "example.com/acme/tool",
  "https://github.com.example.com/acme/tool",
  "https://github.com@example.com/acme/tool",
])("finds no repository in %s", (text) => {
  expect(repositoryIn(text, SERVER)).toBeUndefined();
});

const step = (label, ...dependsOn) => ({ type: label.split("#")[0], id: label.split("#")[1], dependsOn });

test("lays steps out by type, without implied lines, and keeps a place for a line that passes", () => {
  const layers = layersOf([
    step("source#a"),
    step("source#b"),
    step("condition#c", "source#b"),
    step("target#t", "source#b", "condition#c"),
    step("target#u", "source#a"),
  ]);
  const name = ({ step }) => step?.id ?? "-";
  expect(layers.map((layer) => layer.map((slot) => `${slot.parents.map(name)}>${name(slot)}`))).toEqual([
    [">a", ">b"],
    ["a>-", "b>c"],
    ["->u", "c>t"],
  ]);
});

test("lines join neighbouring layers, and lead to just the steps that each one waits for", () => {
  const drafts = fc.array(
    fc.tuple(fc.constantFrom("source", "condition", "target"), fc.array(fc.nat(), { maxLength: 3 })),
  );
  const property = fc.property(drafts, (given) => {
    const steps = [];
    for (const [type, picks] of given) {
      const needs = steps.length > 0 ? picks.map((pick) => labelOf(steps[pick % steps.length])) : [];
      steps.push(step(`${type}#${steps.length}`, ...new Set(needs)));
    }
    const needed = ({ dependsOn }) => dependsOn.flatMap((label) => [label, ...needed(steps[label.split("#")[1]])]);
    const reached = ({ parents }) =>
      parents.flatMap((slot) => [...(slot.step ? [labelOf(slot.step)] : []), ...reached(slot)]);
    const layers = layersOf(steps);
    expect(layers.flat().filter((slot) => slot.step)).toHaveLength(steps.length);
    for (const [depth, layer] of layers.entries()) {
      for (const slot of layer) {
        expect(slot.parents.every((parent) => layers[depth - 1].includes(parent))).toBe(true);
        if (slot.step) expect(new Set(reached(slot))).toEqual(new Set(needed(slot.step)));
      }
    }
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  ["github:acme/tool", "acme/tool"],
  [" NPM:@scope/Name ", "npm:@scope/Name"],
  ["maven:org.acme:lib", "maven:org.acme:lib"],
  ["@scope/name", "npm:@scope/name"],
  ["https://www.npmjs.com/package/@scope/name/v/1.0.0?activeTab=versions", "npm:@scope/name"],
  ["https://pypi.org/project/requests/#history", "pypi:requests"],
  ["https://crates.io/crates/serde/1.0.0", "cargo:serde"],
  ["https://pkg.go.dev/golang.org/x/text@v0.1.0", "go:golang.org/x/text"],
  ["https://central.sonatype.com/artifact/org.acme/lib/1.0", "maven:org.acme:lib"],
  ["https://hub.docker.com/_/nginx/tags", "docker:nginx"],
  ["https://hub.docker.com/r/bitnami/redis", "docker:bitnami/redis"],
  ["ghcr.io/acme/app:1.2", "docker:ghcr.io/acme/app"],
  ["https://me:secret@gitlab.com/group/sub/repo/-/tags", "git:gitlab.com/group/sub/repo"],
  ["git@codeberg.org:acme/tool.git", "git:codeberg.org/acme/tool"],
  ["https://github.com/acme", undefined],
  ["npm:../../pipelines", undefined],
  ["nginx", undefined],
])("reads %s as %s", (text, subject) => {
  expect(subjectIn(text, SERVER)).toBe(subject);
});

test("a package's name stays within the path", () => {
  expect(answerPath({ repository: "npm:@a/b?c#d", filter: {} })).toBe("/v1/packages/npm/@a/b%3Fc%23d");
});
