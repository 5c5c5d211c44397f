import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { generatedFiles } from "../../../scripts/schema/index.ts";
import { marksIn } from "./editor.ts";

const files = await generatedFiles();

it.each(Object.keys(files))("%s is current", (path) => {
  const written = readFileSync(new URL(`../../../${path}`, import.meta.url), "utf8");
  expect(written === files[path], "run `npm run schema`").toBe(true);
});

it("says what every field of every kind means", () => {
  expect(files["docs/kinds.md"].match(/^\| `.*\| {2}\|$/gm)).toBeNull();
});

describe("an editor with the schema", () => {
  const source = (keys) => `sources:\n  a: {${keys}}`;

  it.each([
    source("kind: githubRelease, scmID: x, depends_on: [b], spec: {Owner: o, versionFilter: {kind: semver}}"),
    source(
      "kind: githubrelease, spec: {token: {{ requiredEnv `T` }}, versionfilter: {kind: '{{ .kind }}', pattern: 1.2}}",
    ),
    source("kind: shell, transformers: [{addPrefix: v}, {findsubmatch: a}], spec: {command: true, environments: }"),
    "x-step: &step {kind: shell}\nsources: {a: {<<: *step}}\n---\n",
    "pullrequests: {a: {kind: github, scmid: b}}",
  ])("accepts %j", (text) => {
    expect(marksIn(text)).toEqual([]);
  });

  it.each([
    ["soruces: {}", "/soruces"],
    ["autodiscovery: {crawlers: {helm: {digest: perhaps}}}", "/autodiscovery/crawlers/helm/digest"],
    [source("kind: shel"), "/sources/a/kind"],
    ["targets: {a: {kind: githubrelease}}", "/targets/a/kind"],
    [source("kind: Shell, spec: {comand: x}"), "/sources/a/spec/comand"],
    [source("kind: shell, spec: {command: [x]}"), "/sources/a/spec/command"],
    [source("kind: githubrelease, spec: {versionfilter: {kind: semvr}}"), "/sources/a/spec/versionfilter/kind"],
    ["targets: {a: {kind: yaml, disablesourceinput: maybe}}", "/targets/a/disablesourceinput"],
    ["scms: {a: {kind: github, spec: {repo: r}}}", "/scms/a/spec/repo"],
  ])("marks %j", (text, place) => {
    expect(marksIn(text)).toEqual([place]);
  });
});
