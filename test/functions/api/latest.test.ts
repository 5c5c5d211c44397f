import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addReleases, addTags } from "../../stand-ins/github/reads.ts";
import { appFor } from "../../support/service.ts";

const DAY = 86_400_000;
const OWNER = { authorization: "Bearer owner-token" };
let github;
let get;
let tool;

beforeAll(async () => {
  github = await startGitHub();
  github.addToken("owner-token");
  tool = github.addRepository("acme/tool");
  addReleases(tool, [
    "v1.9.0",
    "v2.0.0",
    { name: "v2.1.0", createdAt: Date.now() - 3 * DAY, latest: true },
    { name: "v1.10.0", createdAt: Date.now() - 2 * DAY },
    { name: "v3.0.0-rc.1", prerelease: true, createdAt: Date.now() - DAY },
    { name: "v4.0.0", draft: true, createdAt: Date.now() },
  ]);
  addTags(tool, ["1.999.0", "cli/v0.2.0", "cli/v0.10.0", "lib-8_1_0"]);
  addTags(github.addRepository("acme/secret", { private: true }), ["v7.7.7"]);
  addTags(github.addRepository("acme/long"), [`${"a".repeat(60)}!`]);
  github.addRepository("acme/empty");
  get = appFor(github);
});
afterEach(() => {
  github.intercept = undefined;
});
afterAll(() => github.close());

const latest = (query, headers) => get(`/v1/latest/acme/tool?${query}`, headers);

test.each([
  ["", "1.999.0"],
  ["prefix=&regex=&kind=", "1.999.0"],
  ["prefix=v&utm_source=x&_=1", "v3.0.0-rc.1"],
  ["regex=^v(?!3)", "v2.1.0"],
  ["regex=^v(\\d)\\.\\1|^v\\d\\.(0)\\.\\2$", "v2.0.0"],
  ["sort-tags=false&prefix=cli", "cli/v0.10.0"],
  ["releases-only=true", "v3.0.0-rc.1"],
  ["releases-only&prefix=v1", "v1.10.0"],
  ["releases-only=TRUE&regex=\\.0$", "v1.10.0"],
  ["releases-only=true&regex=\\.0$&sort-tags=true", "v2.1.0"],
  ["type=release", "v1.10.0"],
  ["type=latest", "v2.1.0"],
  ["type=release,prerelease&min-age=60h", "v2.1.0"],
  ["kind=stable", "v2.1.0"],
  ["kind=stable&prefix=cli/", "cli/v0.10.0"],
  ["kind=latest&releases-only=true", "v1.10.0"],
  ["kind=semver&pattern=~1&prefix=v", "v1.10.0"],
  ["kind=semver&strict=true", "1.999.0"],
  ["kind=semver&prefix=cli/v0.&pattern=<0.5", "cli/v0.2.0"],
  ["kind=regex/semver&regex=^lib-(.*)&replaceall-pattern=_&replaceall-replacement=.", "lib-8_1_0"],
  ["kind=lex&prefix=v1", "v1.9.0"],
])("%s gives %s", async (query, tag) => {
  expect((await latest(query)).json.tag).toBe(tag);
});

test("describes the answer, with the commit of a release too", async () => {
  const expected = {
    repository: "acme/tool",
    tag: "v2.1.0",
    version: "2.1.0",
    sha: tool.resolve("v2.1.0"),
    stale: false,
  };
  expect((await latest("kind=stable")).json).toEqual({ ...expected, fetchedAt: expect.stringMatching(/^\d{4}-.*Z$/) });
  expect((await latest("type=latest")).json).toMatchObject(expected);
  expect(await latest("kind=stable&format=text")).toMatchObject({
    text: "v2.1.0",
    headers: { "content-type": "text/plain; charset=utf-8" },
  });
});

test("hints at the stable release only when it differs", async () => {
  expect((await latest("")).json.hint).toContain("v2.1.0; kind=stable");
  expect((await latest("prefix=v2")).json).not.toHaveProperty("hint");
});

test("explains on request, also when nothing passes", async () => {
  const { runnersUp, leftOut } = (await latest("kind=stable&explain=true")).json.explanation;
  expect(runnersUp.map(({ tag }) => tag).slice(0, 2)).toEqual(["v2.0.0", "1.999.0"]);
  expect(leftOut).toContainEqual({ reason: "a prerelease", count: 1, examples: ["v3.0.0-rc.1"] });
  expect((await latest("prefix=x&explain")).json.explanation.leftOut).toMatchObject([
    { reason: "without the prefix", count: 9 },
  ]);
});

describe("tag dates", () => {
  test("order the kinds latest and regex, and serve min-age", async () => {
    expect((await latest("kind=regex&pattern=\\.0$", OWNER)).json.tag).toBe("v1.10.0");
    expect((await latest("prefix=v&min-age=4d", OWNER)).json.tag).toBe("v2.0.0");
  });

  test("need a token, and the reply says so", async () => {
    expect((await latest("kind=regex&pattern=^v.*0$")).json).toMatchObject({
      tag: "v2.1.0",
      hint: expect.stringContaining("token"),
    });
    expect((await latest("min-age=4d")).json).toMatchObject({ status: 401, detail: expect.stringMatching(/token/i) });
  });
});

test.each([
  ["regex=(", "regex"],
  [`prefix=${"v".repeat(513)}`, "prefix"],
  ["releases-only=yes", "releases-only"],
  ["kind=newest", "kind"],
  ["kind=constructor", "kind"],
  ["pattern=~1", "pattern"],
  ["kind=semver&pattern=one", "pattern"],
  ["kind=regex/semver&regex=v", "regex"],
  ["kind=regex&replaceall-pattern=(", "replaceall-pattern"],
  ["type=release,beta", "type"],
  ["min-age=7", "min-age"],
  ["min-age=-7d", "min-age"],
  ["format=xml", "format"],
  ["prefix=a&prefix=b", "prefix"],
  ["releases_only=true", "releases_only"],
  ["token=secret", "token"],
  ["sort=semver", "sort"],
  ["filter=v1*", "filter"],
  ["include_prereleases", "include_prereleases"],
])("%s is refused before GitHub is asked", async (query, parameter) => {
  const before = github.requests.length;
  const { status, headers, json } = await get(`/v1/latest/acme/unseen?${query}`);
  expect([status, headers["content-type"], json.parameter]).toEqual([400, "application/problem+json", parameter]);
  expect(json.detail).toContain(parameter);
  expect(github.requests).toHaveLength(before);
});

test.each([
  ["acme/a%2F..%2Fb", 400, "repo"],
  ["acme/missing", 404, "acme/missing"],
  ["acme/empty", 404, 'The repository "acme/empty" has no tags'],
  ["acme/tool?prefix=V", 404, 'has no tags matching "V*"'],
  ["acme/tool?type=draft", 404, "has no releases"],
])("%s gets %d", async (path, status, detail) => {
  expect((await get(`/v1/latest/${path}`)).json).toMatchObject({ status, detail: expect.stringContaining(detail) });
});

test("refuses a runaway regex, and answers others meanwhile", async () => {
  await Promise.all([get("/v1/latest/acme/long"), latest("")]);
  const order = [];
  const runaway = get("/v1/latest/acme/long?regex=^(a%2B)%2B$").finally(() => order.push("runaway"));
  await new Promise((resolve) => setTimeout(resolve, 1));
  await latest("").finally(() => order.push("other"));
  expect((await runaway).json).toMatchObject({ status: 400, parameter: "regex" });
  expect(order).toEqual(["other", "runaway"]);
});

test("reads only the pages that the question needs", async () => {
  addTags(
    github.addRepository("acme/many"),
    Array.from({ length: 1000 }, (_, at) => `v${at}`),
  );
  const before = github.requests.length;
  expect((await get("/v1/latest/acme/many?sort-tags=false&regex=^v85")).json.tag).toBe("v859");
  expect(github.requests.length - before).toBeLessThan(5);
});

describe("privacy", () => {
  test("a caller's token shows drafts only when asked, and its replies stay out of shared caches", async () => {
    expect((await latest("releases-only=true", OWNER)).json.tag).toBe("v3.0.0-rc.1");
    const { json, headers } = await latest("type=draft", OWNER);
    expect([json.tag, json.sha, headers["cache-control"]]).toEqual(["v4.0.0", null, "private, max-age=60"]);
  });

  test.each([
    "/v1/latest/acme/secret?explain=true",
    "/badge/acme/secret.svg",
    "/badge/acme/secret.json",
    "/github/v/tag/acme/secret",
    "/v1/latest/acme/tool?type=draft,release&explain=true",
    "/badge/acme/tool.svg?type=draft",
  ])("%s shows nothing of the service's token or of an earlier caller", async (path) => {
    const shared = appFor(github, { env: { GITHUB_TOKEN: "owner-token" } });
    expect((await shared(path, OWNER)).text).toMatch(/v7\.7\.7|v4\.0\.0/);
    expect((await shared(path)).text).not.toMatch(/7\.7\.7|4\.0\.0/);
  });
});

describe("caching", () => {
  test("an ETag outlives a refresh, and changes with the answer", async () => {
    let time = Date.now();
    const own = appFor(github, { now: () => time });
    const repository = github.addRepository("acme/moving");
    addTags(repository, ["v1.0.0"]);
    const { headers } = await own("/v1/latest/acme/moving");
    expect(headers).toMatchObject({
      "access-control-allow-origin": "*",
      vary: "authorization",
      "cache-control": expect.stringMatching(/^public, max-age=60/),
    });
    const again = () => {
      time += 301_000;
      return own("/v1/latest/acme/moving", { "if-none-match": `"other", ${headers.etag}` });
    };
    expect(await again()).toMatchObject({ status: 304, text: "" });
    addTags(repository, ["v1.1.0"]);
    expect((await again()).json.tag).toBe("v1.1.0");
    github.intercept = () => ({ status: 500 });
    expect((await again()).json).toMatchObject({ tag: "v1.1.0", stale: true });
  });

  test.each([
    [{ status: 500 }, 503, undefined],
    [{ status: 429, headers: { "retry-after": "120" } }, 429, expect.stringMatching(/^1[12]\d$/)],
  ])("GitHub's %j is passed on and not cached", async (reply, expected, retryAfter) => {
    github.intercept = () => reply;
    const { status, headers } = await appFor(github)("/v1/latest/acme/tool");
    expect([status, headers["cache-control"], headers["retry-after"]]).toEqual([expected, "no-store", retryAfter]);
  });
});
