import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { manifestSnippet, urlSnippet } from "../../../../functions/api/page/browser/lookup/snippets.ts";
import { startGitHub } from "../../../stand-ins/github/index.ts";
import { addTags } from "../../../stand-ins/github/reads.ts";
import { runManifests } from "../../../support/manifests.ts";
import { appFor } from "../../../support/service.ts";
import { corpus } from "../../../support/shared.ts";
import { realTags } from "../../../support/tag-lists.ts";

const repositories = new Set(JSON.parse(readFileSync(`${corpus}/tags/stable.json`, "utf8")).map(({ repo }) => repo));
let github;

beforeAll(async () => {
  github = await startGitHub();
});
afterAll(() => github.close());

test.each([...repositories])("the page's URL and manifest source agree on %s", async (repository) => {
  const tags = realTags(repository);
  addTags(github.addRepository(repository), tags);
  const prefix = /^\D*\d?/.exec(tags[tags.length >> 1])[0];
  const filters = [
    ...["stable", "semver", "pep440", "lex"].map((kind) => ({ kind })),
    ...["stable", "semver"].map((kind) => ({ kind, prefix })),
    { kind: "regex/semver", regex: "(\\d+\\.\\d+\\.\\d+)$" },
  ];
  const write = (snippet, filter) => snippet({ repository, filter }, { service: "", server: github.url }).text;
  const manifests = filters.map((filter, index) => [`${index}.yaml`, write(manifestSnippet, filter)]);
  const { report } = await runManifests(Object.fromEntries(manifests), { env: github.env, mode: "diff" });
  const get = appFor(github);
  for (const [index, filter] of filters.entries()) {
    const { tag = null } = (await get(write(urlSnippet, filter))).json;
    expect.soft(report.pipelines[index].steps[0].value, JSON.stringify(filter)).toBe(tag);
  }
});
