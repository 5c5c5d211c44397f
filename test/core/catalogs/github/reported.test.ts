/** What GitHub is reported to do, beyond its documentation. */
import { describe, expect, it } from "vitest";
import { addReleases, addTags } from "../../../stand-ins/github/reads.ts";
import { runManifests } from "../../../support/manifests.ts";
import { appFor } from "../../../support/service.ts";
import { useCache } from "../cache-support.ts";
import { namesOf, numbered, REPO } from "../support.ts";

const world = useCache();
const fails = (promise, fault) => expect(promise).rejects.toMatchObject({ fault });

async function source(spec = {}, env = {}) {
  const sources = { it: { kind: "githubrelease", spec: { owner: "acme", repository: "tool", ...spec } } };
  const { steps } = await runManifests(JSON.stringify({ sources }), { env: { ...world.github.env, ...env } });
  return steps.it.value ?? steps.it.error;
}

// https://github.com/ibmruntimes/Semeru-Runtimes/issues/74
describe("releases that share a commit", () => {
  const tied = (count) =>
    numbered(count).map((name, at) => ({
      name,
      assets: ["a.zip"],
      createdAt: "2024-01-01",
      publishedAt: Date.UTC(2024, 1, 1 + at),
    }));

  it.each([3, 130])("are told apart by when they were published, also with %i of them", async (count) => {
    world.add({ releases: tied(count).reverse() });
    const newest = `v1.0.${count - 1}`;
    expect(await source()).toBe(newest);
    for (const query of ["kind=latest&type=release", "asset=*.zip"]) {
      expect((await appFor(world.github)(`/v1/latest/acme/tool?${query}`)).json.tag).toBe(newest);
    }
  });

  it("cost no further page when a newer release comes first", async () => {
    world.add({ releases: [...tied(130), { name: "v2", createdAt: "2025-01-01" }] });
    expect([await source(), world.taken().length]).toEqual(["v2", 1]);
  });
});

// https://github.com/astral-sh/python-build-standalone/pull/1083
describe("a 504 for a large page of releases", () => {
  const sizes = () => world.taken().map(({ query }) => Number(query.get("per_page")));

  it("is met with smaller pages, and no request is repeated", async () => {
    world.add({ releases: numbered(12) }).largestPage = 5;
    expect(await source({ versionfilter: { kind: "semver", pattern: "<1.0.1" } })).toBe("v1.0.0");
    expect(sizes().filter((size) => size > 5).length).toBe(2);
  });

  it("is not met again when the cached list is refreshed", async () => {
    const repository = world.add({ releases: numbered(12) });
    repository.largestPage = 20;
    await world.start().read(REPO, "releases");
    expect(sizes()).toEqual([100, 10, 10]);
    addReleases(repository, ["v2"]);
    world.pass(301);
    expect(namesOf(await world.start().read(REPO, "releases"))).toEqual(["v2", ...numbered(12).reverse()]);
    expect(sizes()).toEqual([10, 10]);
  });

  it("is an outage when the smallest page meets it too", async () => {
    world.add({ releases: ["v1"] }).largestPage = 0;
    await fails(world.start().read(REPO, "releases"), "unavailable");
  });
});

// https://github.com/ossf/scorecard/issues/1504
it("a token that single sign-on refuses gives way to anonymous reads of a public repository", async () => {
  world.add({ releases: ["v1"] });
  const message =
    "Resource protected by organization SAML enforcement. You must grant your Personal Access token access to this organization.";
  world.github.intercept = ({ headers }) => (headers.authorization ? { status: 403, json: { message } } : undefined);
  expect(await source({ token: world.github.addToken("own-token") })).toBe("v1");
});

// https://github.com/aquasecurity/trivy/issues/10567
describe("a token that an IP allow list refuses", () => {
  it("gives way to anonymous reads of a public repository", async () => {
    const repository = world.add({ releases: ["v1"] });
    const token = world.github.addToken("own-token");
    world.github.blocksTokens = true;
    expect(await source({ key: "taghash" }, { GITHUB_TOKEN: token })).toBe(repository.resolve("v1"));
    const get = appFor(world.github, { env: { GITHUB_TOKEN: token } });
    for (const headers of [{}, { authorization: `Bearer ${token}` }]) {
      for (const query of ["", "releases-only", "type=latest"]) {
        expect((await get(`/v1/latest/acme/tool?${query}`, headers)).json.tag).toBe("v1");
      }
      expect((await get("/github/v/tag/acme/tool.json", headers)).json.message).toBe("v1");
    }
  });

  it("is named as the cause for a private one", async () => {
    world.add({ releases: ["v1"], private: true });
    world.github.blocksTokens = true;
    expect(await source({ token: world.github.addToken("own-token") })).toContain("IP allow list");
  });
});

// https://github.com/actions/checkout/issues/2351
describe("a 401 from anonymous git while REST's quota is spent", () => {
  it.each([
    ["throttling", () => Object.assign(world.github, { throttlesGit: true })],
    ["a repository that turned private", (repository) => Object.assign(repository, { private: true })],
  ])("may mean %s, so the list is kept and not served, by any process", async (_what, change) => {
    const repository = world.add({ tags: ["v1"] });
    const lists = world.start();
    await lists.read(REPO, "tags");
    change(repository);
    world.github.intercept = ({ path }) => (path.startsWith("/api/") ? { status: 429 } : undefined);
    world.pass(301);
    for (const reader of [lists, lists, world.start()]) await fails(reader.read(REPO, "tags"), "rate-limited");
    expect((await world.stored()).filter(({ sk, data }) => sk === "public#tags#head" && data)).toHaveLength(1);
  });

  it("is not remembered as a missing repository", async () => {
    world.add({ tags: ["v1"] });
    Object.assign(world.github, { throttlesGit: true, quota: 0 });
    const { status, headers } = await appFor(world.github)("/v1/latest/acme/tool");
    expect([status, Number(headers["retry-after"]) > 0]).toEqual([429, true]);
  });

  it("does not matter to a service with a token", async () => {
    world.add({ tags: ["v1"] });
    world.github.throttlesGit = true;
    const lists = world.start({ env: { GITHUB_TOKEN: world.github.addToken("service-token") } });
    expect(namesOf(await lists.read(REPO, "tags"))).toEqual(["v1"]);
  });
});

describe("shields.io's addresses", () => {
  it("look past the newest 100 tags when the filter matches none of them", async () => {
    const repository = world.add({
      tags: [
        { name: "cli-2.0", date: "2019-01-01" },
        { name: "cli-1.5", date: "2019-02-01" },
      ],
    });
    addTags(repository, numbered(150));
    const get = appFor(world.github, { env: { GITHUB_TOKEN: world.github.addToken("service-token") } });
    const message = async (query) => (await get(`/github/v/tag/acme/tool.json?${query}`)).json.message;
    expect(await message("filter=none*")).toBe("no matching tags found");
    expect(await message("filter=cli-*&sort=semver")).toBe("cli-2.0");
    expect(world.taken().filter(({ path }) => path === "/api/graphql")).toHaveLength(1);
    expect(await message("filter=cli-*")).toBe("cli-1.5");
  });

  it.each(["/github/v/tag/acme/tool.png", "/github/v/release/acme/tool.png", "/badge/acme/tool.png"])(
    "say that %s is not served",
    async (path) => {
      expect((await appFor(world.github)(path)).text).toContain("png is not served");
      expect(world.taken()).toEqual([]);
    },
  );
});
