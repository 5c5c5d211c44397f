import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { useCache } from "../cache-support.ts";
import { isGit, namesOf, REPO } from "../support.ts";

const LISTS = [
  "tags",
  "listed-tags",
  "dated-tags",
  "releases",
  "latest-release",
  "release-assets",
  "latest-release-assets",
];
const world = useCache();
const start = (env) => world.start({ env: { GITHUB_TOKEN: world.github.addToken("service-token"), ...env } });
const addSecret = () => world.add({ private: true, releases: ["v1", { name: "v2-draft", draft: true }] });
const isMetadata = ({ path }) => /^\/api\/v3\/(repos\/[^/]+\/[^/]+|repositories\/\d+)$/.test(path);
const spendAnonymous = (request) => (request.headers.authorization || isGit(request) ? undefined : { status: 429 });
const hidden = (promise) => expect(promise).rejects.toThrow("acme/tool does not exist, or is private");

describe("an anonymous caller", () => {
  it.each(LISTS)("cannot tell a private repository from a missing one by its %s", async (name) => {
    addSecret();
    const lists = start();
    const attempt = async (repo) => {
      const { fault, message } = await lists.read({ owner: "acme", repo }, name).catch((error) => error);
      const calls = world.taken().map(({ path, headers }) => [path, headers.authorization]);
      return JSON.stringify({ fault, message, calls }).replaceAll(repo, "name");
    };
    expect(await attempt("tool")).toBe(await attempt("none"));
    await hidden(lists.read(REPO, name));
  });

  it.each([
    ["git is down", (request) => (isGit(request) ? { status: 503 } : undefined)],
    ["there is no metadata", (request) => (isMetadata(request) ? { status: 404 } : undefined)],
    ["metadata does not say", (request) => (isMetadata(request) ? { json: {} } : undefined)],
    [
      "it is internal",
      (request) => (isMetadata(request) ? { json: { private: false, visibility: "internal" } } : undefined),
    ],
    ["single sign-on is in the way", (request) => (isMetadata(request) ? { status: 403 } : undefined)],
    ["the anonymous allowance is spent", spendAnonymous],
  ])("sees nothing of a private repository when %s", async (_when, intercept) => {
    addSecret();
    world.github.intercept = intercept;
    const lists = start();
    for (const name of LISTS) await hidden(lists.read(REPO, name));
    expect(world.taken().filter((request) => request.headers.authorization && !isMetadata(request))).toEqual([]);
  });

  it("learns nothing from a rename, even through an error", async () => {
    world.github.rename(addSecret(), "acme/codename");
    const lists = start();
    world.github.intercept = ({ path }) => (path.includes("/repositories/") ? { status: 500 } : undefined);
    const { message } = await lists.read(REPO, "releases").catch((error) => error);
    expect(message).not.toMatch(/codename|repositories/);
    world.github.intercept = undefined;
    for (const name of LISTS) await hidden(lists.read(REPO, name));
  });

  it("gets a public repository's lists on the service's allowance, without drafts", async () => {
    addSecret().private = false;
    const lists = start();
    for (const name of LISTS) expect(namesOf(await lists.read(REPO, name))).toEqual(["v1"]);
    expect(world.taken().filter((request) => isGit(request) === "authorization" in request.headers)).toEqual([]);
    const bytes = (await world.stored()).flatMap(({ data }) => (data ? [gunzipSync(data)] : []));
    expect(bytes.join()).toContain("v1");
    expect(bytes.join()).not.toContain("v2-draft");
  });

  it("gets them also from a server with no metadata", async () => {
    addSecret().private = false;
    world.github.intercept = (request) => (isMetadata(request) ? { status: 404 } : undefined);
    for (const name of LISTS) expect(namesOf(await start().read(REPO, name))).toEqual(["v1"]);
  });

  it("is not told that a public repository is missing when the API will say nothing", async () => {
    addSecret().private = false;
    world.github.intercept = (request) => (isMetadata(request) ? { status: 404 } : spendAnonymous(request));
    await expect(start().read(REPO, "releases")).rejects.toMatchObject({ fault: "rate-limited" });
  });

  it("does not learn what others asked for from a pause that they caused", async () => {
    world.github.intercept = () => ({ status: 503, headers: { "retry-after": "60" } });
    const lists = world.start();
    await expect(lists.read({ owner: "acme", repo: "codename" }, "releases")).rejects.toThrow("503");
    const { message, retryAt } = await lists.read(REPO, "releases").catch((error) => error);
    expect([message.includes("codename"), retryAt > world.now(), world.taken().length]).toEqual([false, true, 1]);
  });

  it("costs the service nothing when a list has not changed", async () => {
    addSecret().private = false;
    await start().read(REPO, "releases");
    world.taken();
    world.pass(301);
    await start().read(REPO, "releases");
    expect(world.taken().map(({ status }) => status)).toEqual([304, 304]);
  });

  it("loses a repository that turns private, and does not get it back as a stale list", async () => {
    const repository = world.add({ releases: ["v1"] });
    const lists = start();
    for (const name of LISTS) await lists.read(REPO, name);
    repository.private = true;
    world.pass(301);
    await hidden(lists.read(REPO, "tags"));
    world.pass(301);
    world.github.intercept = () => ({ status: 503 });
    for (const reader of [lists, start()]) {
      for (const name of LISTS) await expect(reader.read(REPO, name)).rejects.toThrow();
    }
    world.github.intercept = undefined;
    for (const name of LISTS) await hidden(lists.read(REPO, name));
  });

  it("sees a private repository, but not its drafts, for as long as the operator lists it", async () => {
    addSecret();
    const lists = start({ BUMPLINE_PUBLIC_REPOSITORIES: "other/one, ACME/Tool" });
    for (const name of LISTS) expect(namesOf(await lists.read(REPO, name))).toEqual(["v1"]);
    await hidden(start().read(REPO, "tags"));
    expect(() => start({ BUMPLINE_PUBLIC_REPOSITORIES: "acme" })).toThrow("owner/repo");
  });
});

describe("a caller's token", () => {
  it("shows its own lists to nobody else, and is not stored", async () => {
    addSecret();
    const token = world.github.addToken("insider-token");
    const lists = start();
    await hidden(lists.read(REPO, "releases"));
    expect(namesOf(await lists.read(REPO, "releases", { token }))).toEqual(["v2-draft", "v1"]);
    for (const reader of [lists, start()]) {
      await hidden(reader.read(REPO, "releases"));
      await hidden(reader.read(REPO, "releases", { token: world.github.addToken("outsider", { sees: [] }) }));
      await expect(reader.read(REPO, "releases", { token: "public" })).rejects.toMatchObject({ fault: "denied" });
    }
    expect(JSON.stringify(await world.stored())).not.toMatch(/insider-token|service-token/);
  });

  it("loses its lists once it is revoked", async () => {
    addSecret();
    const token = world.github.addToken("insider-token");
    const lists = start();
    await lists.read(REPO, "tags", { token });
    world.github.tokens.delete(token);
    world.pass(301);
    await expect(lists.read(REPO, "tags", { token })).rejects.toMatchObject({ fault: "denied" });
    world.github.intercept = () => ({ status: 503 });
    await expect(start().read(REPO, "tags", { token })).rejects.toMatchObject({ fault: "unavailable" });
  });

  it("does not make others wait when it is rate-limited", async () => {
    world.add({ releases: ["v1"] });
    world.github.intercept = ({ headers }) => (headers.authorization === "Bearer spent" ? { status: 429 } : undefined);
    const lists = start();
    await expect(lists.read(REPO, "releases", { token: "spent" })).rejects.toMatchObject({ fault: "rate-limited" });
    expect(namesOf(await lists.read(REPO, "releases"))).toEqual(["v1"]);
  });
});
