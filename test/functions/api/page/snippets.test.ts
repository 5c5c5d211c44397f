import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { parse } from "yaml";
import { readInputs } from "../../../../functions/action/inputs.ts";
import {
  actionSnippet,
  badgeSnippet,
  manifestSnippet,
  urlSnippet,
} from "../../../../functions/api/page/browser/lookup/snippets.ts";
import { load } from "../../../core/manifest/support.ts";
import { startGitHub } from "../../../stand-ins/github/index.ts";
import { addReleases, addTags } from "../../../stand-ins/github/reads.ts";
import { runManifests } from "../../../support/manifests.ts";
import { appFor } from "../../../support/service.ts";

const repository = "acme/1.10";
const SERVICE = "http://service.test";
const NAMES = [
  ...[
    "v1.9.0",
    "v1.10.0",
    "v2.0.0",
    "v1.9.1",
    "1.5.0",
    "v3.0.0-rc.1",
    "cli/v0.9.0",
    "cli/v1.2.0",
    "cli/v1.1.0",
    "cli/v4.0.0-beta",
  ],
  ...[
    "c++-1.0.0",
    "cxx-9.0.0",
    "lib_7_1_0",
    "2024-03-01",
    "2023-12-31",
    "snap-2022-05-05",
    "snap-2021-01-01",
    "it's#{{1}}",
    "été-1.0",
  ],
];
let github;
let env;
let get;

beforeAll(async () => {
  github = await startGitHub();
  const made = github.addRepository(repository);
  addReleases(
    made,
    NAMES.map((name) => ({ name, prerelease: /rc|beta/.test(name) })),
  );
  addReleases(made, [{ name: "v2.5.0", createdAt: Date.now() - 3_600_000 }]);
  addTags(made, [{ name: "v2.6.0", date: Date.now() }]);
  env = { ...github.env, GITHUB_TOKEN: github.addToken("a-token") };
  get = appFor(github, { env });
});
afterAll(() => github.close());

const write = (snippet, filter) => snippet({ repository, filter }, { service: SERVICE, server: github.url });

/** A filter, and its answer among the tags and, where that differs, among the releases. */
const CASES = [
  [{ kind: "stable" }, "v2.6.0", "v2.5.0"],
  [{ kind: "stable", prefix: "cli/" }, "cli/v1.2.0"],
  [{ kind: "stable", prefix: "c++" }, "c++-1.0.0"],
  [{ kind: "stable", prefix: "été" }, "été-1.0"],
  [{ kind: "stable", regex: "^v1\\.9\\.\\d+$" }, "v1.9.1"],
  [{ kind: "semver", pattern: "1.10" }, "v1.10.0"],
  [{ kind: "semver", pattern: ">=1.0 <2 || 0.1" }, "v1.10.0"],
  [{ kind: "semver", pattern: "*", strict: "true", prefix: "1." }, "1.5.0"],
  [{ kind: "semver", prefix: "cli/" }, "cli/v1.2.0"],
  [{ kind: "semver", prefix: "cli/v0." }, "cli/v0.9.0"],
  [{ kind: "semver", prefix: "v1.9" }, "v1.9.1"],
  [{ kind: "regex/semver", regex: "^cli/v(.+)$", pattern: "~1.1" }, "cli/v1.1.0"],
  [
    { kind: "regex/semver", regex: "^lib\\.(.+)", "replaceall-pattern": "_", "replaceall-replacement": "." },
    "lib_7_1_0",
  ],
  [{ kind: "time" }, "2024-03-01"],
  [{ kind: "time", prefix: "snap-" }, "snap-2022-05-05"],
  [{ kind: "time", prefix: "snap-2021", pattern: "snap-2006-01-02" }, "snap-2021-01-01"],
  [{ kind: "regex/time", regex: "^snap-(.*)", pattern: "2006-01-02" }, "snap-2022-05-05"],
  [{ kind: "pep440", pattern: ">=1.9,<2" }, "v1.10.0"],
  [{ kind: "lex" }, "été-1.0"],
  [{ kind: "latest" }, "v2.6.0", "v2.5.0"],
  [{ kind: "latest", prefix: "v1." }, "v1.9.1"],
  [{ kind: "latest", pattern: "it's#{{1}}" }, "it's#{{1}}"],
  [{ kind: "regex", pattern: "^cli/v\\d\\.\\d\\.0$" }, "cli/v1.1.0"],
];

test.each([
  ...CASES.map(([filter, tag]) => [filter, tag]),
  ...CASES.map(([filter, tag, release = tag]) => [{ ...filter, type: "release" }, release]),
  [{ kind: "stable", type: "release", "min-age": "7d" }, "v2.0.0"],
  [{ kind: "semver", type: "release,prerelease", pattern: ">=0-0 <9" }, "v3.0.0-rc.1"],
  [{ kind: "latest", type: "prerelease" }, "cli/v4.0.0-beta"],
  [{ kind: "stable", type: "latest" }, "v2.5.0"],
])("the URL, the badge and the manifest source of %j all give %s", async (filter, tag) => {
  const badge = /^\[!\[[\w ]+\]\(([^\s()]+)\)\]\([^\s()]+\)$/.exec(write(badgeSnippet, filter).text)[1];
  const { report } = await runManifests(write(manifestSnippet, filter).text, { env, mode: "diff" });
  expect({
    url: (await get(write(urlSnippet, filter).text)).json.tag,
    badge: (await get(badge.replace(".svg", ".json"))).json.message.replace(/^v/, ""),
    source: report.pipelines[0].steps[0],
  }).toMatchObject({ url: tag, badge: tag.replace(/^v/, ""), source: { value: tag, error: null, warnings: [] } });
});

test.each([
  [{ kind: "stable", prefix: "v", regex: "0$" }, /no prefix/],
  [{ kind: "regex/semver", prefix: "v", regex: "(.*)" }, /no prefix/],
  [{ kind: "stable", regex: "^(?!v3)" }, /look-arounds/],
  [{ kind: "stable", regex: "(\\d)\\1" }, /back-references/],
  [{ kind: "semver", regex: "0$" }, /cannot narrow/],
  [{ kind: "lex", prefix: "v" }, /cannot narrow/],
  [{ kind: "stable", "min-age": "7d" }, /not tags/],
])("no manifest source is offered for %j, since it would choose otherwise", (filter, reason) => {
  expect(write(manifestSnippet, filter)).toEqual({ note: expect.stringMatching(reason) });
});

test("the source for find-latest-tag's order says that it may differ", () => {
  expect(write(manifestSnippet, {})).toEqual({
    text: expect.stringContaining("kind: stable"),
    note: expect.stringContaining("may be another tag"),
  });
});

test("any text comes back whole from each snippet", async () => {
  const piece = fc.constantFrom(
    "{{",
    "}}",
    "${{",
    "'",
    '"',
    "\\",
    " #",
    ": ",
    ":",
    "null",
    "No",
    "1.10",
    "1e3",
    "&",
    "+",
    "%",
    ")",
    "\t",
    "\u2028",
    "😀",
    "a",
  );
  const texts = fc
    .array(fc.oneof(piece, fc.string({ maxLength: 2 })), { maxLength: 5 })
    .map((parts) => parts.join("").trim());
  const property = fc.asyncProperty(texts.filter(Boolean), async (pattern) => {
    const filter = { kind: "latest", type: "release", pattern };
    const url = write(urlSnippet, filter).text;
    expect([new URL(url).searchParams.get("pattern"), /[\s'"()<>[\]$`]/.test(url)]).toEqual([pattern, false]);

    const { pipelines } = await load(write(manifestSnippet, filter).text);
    expect(pipelines[0].steps[0].spec).toMatchObject({ repository: "1.10", versionfilter: { pattern } });

    // As the runner does: it parses the YAML, then evaluates expressions, of which only a literal may be there.
    const evaluate = (text) => text.replace(/\$\{\{(?: '(.*?)' \}\})?/g, (_, literal = "an expression") => literal);
    const [step] = parse(write(actionSnippet, filter).text, { version: "1.1" });
    const inputs = Object.entries(step.with).map(([name, value]) => [`INPUT_${name.toUpperCase()}`, evaluate(value)]);
    expect(readInputs(Object.fromEntries(inputs))).toMatchObject({
      target: { owner: "acme", repo: "1.10" },
      query: { ...filter, type: ["release"] },
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test.each([
  "docker:ghcr.io/acme/app",
  "helm:redis",
  "npm:@scope/name",
  "pypi:requests",
  "maven:org.acme:lib",
  "go:golang.org/x/text",
  "cargo:serde",
  "git:gitlab.com/group/repo",
])("the manifest source of %s loads without a warning", async (repository) => {
  const filter = { kind: "stable", registry: "https://registry.example" };
  const { pipelines, problems } = await load(manifestSnippet({ repository, filter }, { server: github.url }).text);
  expect(problems).toEqual([]);
  expect(JSON.stringify(pipelines[0].steps[0].spec)).toContain("registry.example");
});
