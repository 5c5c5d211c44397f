import { parseXml } from "@rgrove/parse-xml";
import { makeBadge } from "badge-maker";
import fc from "fast-check";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { versionBadge } from "../../../../core/lookup/badges/badge.ts";
import { greatestBySemver } from "../../../../core/lookup/badges/shields-order.ts";
import { globMatcher } from "../../../../core/lookup/badges/shields-query.ts";
import { startGitHub } from "../../../stand-ins/github/index.ts";
import { addReleases, addTags } from "../../../stand-ins/github/reads.ts";
import { appFor } from "../../../support/service.ts";

const MARKUP = `v1"><script>&'`;
let github;
let get;

beforeAll(async () => {
  github = await startGitHub();
  github.addToken("a-token");
  addReleases(github.addRepository("acme/tool.js"), [
    { name: "2.0.0", title: "Second", latest: true },
    { name: "1.5.0", title: "" },
    { name: "3.0.0-1", prerelease: true },
    { name: "4.0.0", draft: true },
  ]);
  addTags(github.addRepository("acme/markup"), [MARKUP]);
  github.addRepository("acme/empty");
  get = appFor(github);
});
afterEach(() => {
  github.intercept = undefined;
});
afterAll(() => github.close());

test.each([
  ["tag/acme/tool.js.json", "v2.0.0", "blue"],
  ["tag/acme/tool.js.json?sort=semver&include_prereleases", "v3.0.0-1", "blue"],
  ["tag/acme/tool.js.json?filter=1.*", "v1.5.0", "blue"],
  ["release/acme/tool.js.json", "v2.0.0", "blue"],
  ["release/acme/tool.js.json?include_prereleases", "v3.0.0-1", "orange"],
  ["release/acme/tool.js.json?sort=semver&display_name=release", "Second", "blue"],
  ["release/acme/tool.js.json?display_name=release", "v1.5.0", "blue"],
  ["release/acme/tool.js.json?display_name=release&filter=SEC*", "Second", "blue"],
  ["release/acme/tool.js.json?filter=!*.0", "v3.0.0-1", "orange"],
  ["tag/acme/missing.json?color=green", "repo not found", "red"],
  ["tag/acme/empty.json", "no tags found", "red"],
  ["tag/acme/tool.js.json?filter=x*", "no matching tags found", "red"],
  ["release/acme/empty.json", "no releases or repo not found", "red"],
  ["release/acme/missing.json", "no releases or repo not found", "red"],
  ["release/acme/empty.json?sort=semver", "no releases found", "red"],
  ["release/acme/tool.js.json?filter=4*", "no matching releases found", "red"],
  ["tag/acme/tool.js.json?sort=name", "invalid query parameter sort", "red"],
  ["tag/acme/tool.js.json?include_prereleases=true", "invalid query parameter include_prereleases", "red"],
])("/github/v/%s says %s", async (path, message, color) => {
  const label = path.split("/")[0];
  const { status, json } = await get(`/github/v/${path}`);
  expect([status, json]).toEqual([200, { label, message, color, link: [], name: label, value: message }]);
});

test("a caller's token gives the tag badge its dates right after others were denied them", async () => {
  const owner = { authorization: "Bearer a-token" };
  await get("/v1/latest/acme/tool.js?kind=latest", owner);
  const path = "/github/v/tag/acme/tool.js.json";
  const replies = [await get(path), await get(path, owner), await get(path)];
  expect(replies.map(({ json }) => json.message)).toEqual(["v2.0.0", "v3.0.0-1", "v2.0.0"]);
});

test("with a token, the tag badge goes by date", async () => {
  const withToken = appFor(github, { env: { GITHUB_TOKEN: "a-token" } });
  // The stand-in may take longer to load its GraphQL schema than a badge waits.
  await withToken("/v1/latest/acme/tool.js?kind=latest");
  const { json } = await withToken("/github/v/tag/acme/tool.js.json");
  expect(json.message).toBe("v3.0.0-1");
});

test.each([{ status: 502 }, { status: 429 }, { json: { data: { repository: {} } } }])(
  "when GraphQL alone answers %j, the tag badge briefly shows the stable tag",
  async (reply) => {
    github.intercept = ({ path }) => (path === "/api/graphql" ? reply : undefined);
    const { json, headers } = await appFor(github, { env: { GITHUB_TOKEN: "a-token" } })(
      "/github/v/tag/acme/tool.js.json",
    );
    expect([json.message, headers["cache-control"]]).toEqual(["v2.0.0", expect.stringContaining("max-age=30,")]);
  },
);

test.each([
  ["/github/tag/a/b.svg?label=x", "/github/v/tag/a/b.svg?sort=semver&label=x"],
  ["/github/tag-pre/a/b", "/github/v/tag/a/b?include_prereleases&sort=semver"],
  ["/github/tag-date/a/b%0D%0A", "/github/v/tag/a/b%0D%0A"],
  ["/github/release/a/b.json", "/github/v/release/a/b.json"],
  ["/github/release/a/b/all.svg", "/github/v/release/a/b.svg?include_prereleases"],
])("%s redirects", async (path, location) => {
  expect(await get(path)).toMatchObject({ status: 301, headers: { location } });
});

describe("looks", () => {
  const release = (query) => get(`/github/v/release/acme/tool.js?${query}`);
  const logoIn = async (query) =>
    Buffer.from(/base64,([^"]+)/.exec((await release(query)).text)[1], "base64").toString();

  test.each([
    ["", {}],
    ["style=for-the-badge&label=&color=ff69b4", { style: "for-the-badge", label: "", color: "ff69b4" }],
    ["colorA=tomato&colorB=success", { labelColor: "tomato", color: "success" }],
    ["style=odd&color=nocolour&labelColor=constructor&logo=no-such-logo&link=javascript:alert(1)", {}],
    ["link=https://a.example&link=https://b.example", { links: ["https://a.example", "https://b.example"] }],
    ["logo=data:image/png;base64,ab+c", { logoBase64: "data:image/png;base64,ab+c" }],
  ])("%s is drawn as shields.io's renderer draws it", async (query, format) => {
    expect((await release(query)).text).toBe(
      makeBadge({ label: "release", message: "v2.0.0", color: "blue", ...format }),
    );
  });

  test.each([
    ["logo=GitHub", "whitesmoke"],
    ["logo=github&style=social", "#181717"],
    ["logo=node.js&logoColor=red", "#dd4343"],
  ])("%s paints the logo %s", async (query, fill) => {
    expect(await logoIn(query)).toContain(`<svg fill="${fill}"`);
  });

  test.each([
    ["", 300],
    ["cacheSeconds=5", 300],
    ["cacheSeconds=soon", 300],
    ["maxAge=3600", 3600],
  ])("%s is cached for %d s", async (query, seconds) => {
    expect((await release(query)).headers["cache-control"]).toContain(`max-age=${seconds}, s-maxage=${seconds}`);
  });

  test("names and settings stay text", async () => {
    expect(parseXml((await get("/badge/acme/markup.svg")).text).root.attributes["aria-label"]).toBe(`tag: ${MARKUP}`);
    const text = fc.oneof(
      fc.string({ unit: "binary" }),
      fc.constantFrom(MARKUP, "\0\uFFFF", `https://a/${MARKUP}`, "__proto__"),
    );
    const settings = fc.dictionary(fc.constantFrom("label", "color", "labelColor", "logo", "link", "prefix"), text);
    const property = fc.asyncProperty(settings, async (query) => {
      const svg = (await get(`/badge/acme/markup.svg?${new URLSearchParams(query)}`)).text;
      expect([parseXml(svg).root.name, svg.includes("<script")]).toEqual(["svg", false]);
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

test.each([
  [
    "tool.js.json?kind=semver&pattern=1&logo=git&style=plastic",
    { label: "tag", message: "v1.5.0", color: "blue", namedLogo: "git", style: "plastic" },
  ],
  ["tool.js.json?releases-only=true", { label: "release", message: "v3.0.0-1", color: "orange" }],
  ["tool.js.json?kind=stable&colorB=red&colour=x&label=a&label=b", { label: "a", message: "v2.0.0", color: "red" }],
  ["tool.js.json?prefix=x", { label: "tag", message: "no matching tags found", color: "red", isError: true }],
  ["tool.js.json?regex=(", { label: "tag", message: "invalid query parameter regex", color: "red", isError: true }],
])("/badge/acme/%s is endpoint JSON", async (path, expected) => {
  expect((await get(`/badge/acme/${path}`)).json).toEqual({ schemaVersion: 1, ...expected });
});

test.each([
  [{ status: 500 }, "tag: inaccessible"],
  [{ status: 429 }, "tag: rate limited by upstream service"],
  [{ hang: true }, "vendor: unresponsive"],
])("GitHub's %j is still a badge, cached briefly", async (reply, title) => {
  github.intercept = () => reply;
  const { status, text, headers } = await appFor(github)("/badge/acme/tool.js.svg");
  expect([status, parseXml(text).root.attributes["aria-label"]]).toEqual([200, title]);
  expect(headers["cache-control"]).toContain("max-age=30,");
});

test.each([
  ["1.2", "v1.2", "blue"],
  ["0.9", "v0.9", "orange"],
  ["jq-1.8RC1", "jq-1.8RC1", "orange"],
  ["2024-01-31", "2024-01-31", "blue"],
  ["20240131", "20240131", "blue"],
])("%s shows as %s in %s", (name, message, color) => {
  expect(versionBadge(name)).toMatchObject({ message, color });
});

test.each([
  ["v1.9.0 V1.10.0 v2.0.0-rc1 99", "V1.10.0"],
  ["v2.0.0-rc1 v2.0.0-rc2", "v2.0.0-rc2"],
  ["1.0.0+2 1.0.0+10", "1.0.0+10"],
  ["jq-1.10 jq-1.9.1", "jq-1.10"],
  ["r9 r10", "r10"],
  ["main edge", "main"],
])("sort=semver on %s gives %s", async (names, expected) => {
  expect(await greatestBySemver(names.split(" "), false)).toBe(expected);
});

test("a filter matches as its regular expression would", () => {
  const text = (units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
  const property = fc.property(text("ab*"), text("aAb"), (glob, name) => {
    const matches = new RegExp(`^${glob.replaceAll("*", ".*")}$`, "i").test(name);
    expect([globMatcher(glob)(name), globMatcher(`!${glob}`)(name)]).toEqual([matches, !matches]);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
