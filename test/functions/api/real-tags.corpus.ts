import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addTags } from "../../stand-ins/github/reads.ts";
import { startService } from "../../support/service.ts";
import { corpus } from "../../support/shared.ts";
import { realTags } from "../../support/tag-lists.ts";

const [expected, stable] = ["expected", "stable"].map((name) =>
  JSON.parse(readFileSync(`${corpus}/tags/${name}.json`, "utf8")),
);
let github;
let service;

beforeAll(async () => {
  github = await startGitHub();
  for (const repo of new Set([...expected, ...stable].map(({ repo }) => repo)))
    addTags(github.addRepository(repo), realTags(repo));
  service = await startService(github.env);
});
afterAll(() => Promise.all([service?.stop(), github.close()]));

async function check({ repo, tag, ...query }) {
  const response = await fetch(`${service.url}/v1/latest/${repo}?${new URLSearchParams(query)}`);
  expect([response.status, (await response.json()).tag]).toEqual(tag === null ? [404, undefined] : [200, tag]);
}

test.each(expected)("the Action's answer for $repo, prefix $prefix, regex $regex", check);
test.each(stable)("the stable release of $repo", (example) => check({ ...example, kind: "stable" }));
