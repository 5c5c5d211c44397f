import { describe, expect, it } from "vitest";
import { createLists } from "../../../../core/catalogs/github/lists.ts";
import { createHttpClient } from "../../../../core/clients/http/client.ts";
import { gate, isGit, namesOf, numbered, REPO, useGitHub } from "../support.ts";

const world = useGitHub();
const lists = (token) => createLists({ http: createHttpClient(), env: world.github.env, token });
const read = (name, request) => lists().read(REPO, name, request);
const fails = (promise, fault) => expect(promise).rejects.toMatchObject({ fault });

describe("tags", () => {
  it("come in one request, each with its commit", async () => {
    const repository = world.add({ tags: [...numbered(300), { name: "é/1\u2028", annotated: true }] });
    const list = await read("tags");
    expect(list).toMatchObject({ complete: true, stale: false });
    expect(list.items).toHaveLength(301);
    expect(list.items.at(-1)).toEqual({ name: "é/1\u2028", sha: repository.resolve("main") });
    expect(world.taken()).toHaveLength(1);
  });

  it("are none in an empty repository, also when REST calls it a conflict", async () => {
    world.add();
    expect((await read("tags")).items).toEqual([]);
    world.github.intercept = () => ({ status: 409, json: { message: "Git Repository is empty." } });
    expect((await read("listed-tags")).items).toEqual([]);
  });

  it("follow a rename, in any letter case and with the token", async () => {
    world.github.rename(world.add({ tags: ["v1"], releases: ["v1"], private: true }), "acme/new");
    const own = lists(world.github.addToken("own-token"));
    for (const name of ["tags", "listed-tags", "releases", "dated-tags"]) {
      expect(namesOf(await own.read({ owner: "ACME", repo: "Tool" }, name))).toEqual(["v1"]);
    }
  });

  it.each([
    ["refused", { status: 403 }],
    ["throttled", { status: 429 }],
    ["not served", { status: 404 }],
    ["down", { drop: true }],
    ["answered by a web page", { body: "<html>" }],
  ])("come from REST when git is %s", async (_what, reply) => {
    world.add({ tags: numbered(250) });
    world.github.intercept = (request) => (isGit(request) ? reply : undefined);
    expect(namesOf(await read("tags")).sort()).toEqual(numbered(250).sort());
  });

  it.each([
    ["breaks", (reply) => ({ ...reply, cutAfter: 200 })],
    ["ends neatly after a packet", (reply) => ({ ...reply, body: reply.body.subarray(0, -4) })],
  ])("are never taken from a reply that %s", async (_what, damage) => {
    world.add({ tags: numbered(20) });
    world.github.intercept = async (request, pass) => (isGit(request) ? damage(await pass()) : { status: 502 });
    await fails(read("tags"), "unavailable");
  });

  it("are asked of git again after one dropped connection, since REST costs far more", async () => {
    world.add({ tags: ["v1"] });
    world.github.intercept = () => (world.github.requests.length === 1 ? { drop: true } : undefined);
    expect(namesOf(await read("tags"))).toEqual(["v1"]);
    expect(world.taken().map(isGit)).toEqual([true, true]);
  });

  it("of a missing or private repository are not found", async () => {
    await fails(read("tags"), "not-found");
    world.add({ tags: ["v1"], private: true });
    for (const name of ["tags", "listed-tags", "releases", "latest-release"]) await fails(read(name), "not-found");
    world.github.quota = 0;
    await fails(lists(world.github.addToken("outsider", { sees: [] })).read(REPO, "tags"), "not-found");
  });

  it("are denied to a wrong token", async () => {
    world.add({ tags: ["v1"] });
    await expect(lists("wrong").read(REPO, "tags")).rejects.toThrow("Bad credentials");
  });

  it("have dates only with a token, and then come newest first", async () => {
    const tags = [
      { name: "v2", date: "2024-01-01" },
      { name: "v1", date: "2024-02-01", annotated: true },
    ];
    const repository = world.add({ tags: [...tags, ...numbered(120)] });
    await expect(read("dated-tags")).rejects.toThrow("set GITHUB_TOKEN");
    const { items } = await lists(world.github.addToken("own-token")).read(REPO, "dated-tags");
    expect(items).toHaveLength(122);
    expect(items[0]).toEqual({ name: "v1", sha: repository.resolve("v1^{}"), date: Date.parse("2024-02-01") });
  });

  it.each(["..", "a/b", "a?b", "", "a b", "x".repeat(101)])("are not asked for under the name %j", async (repo) => {
    await fails(lists().read({ owner: "acme", repo }, "tags"), "invalid");
    expect(world.taken()).toEqual([]);
  });
});

describe("releases", () => {
  it("are read only as far as the question needs", async () => {
    world.add({ releases: numbered(350) });
    const list = await read("releases", { enough: (items) => items.some(({ name }) => name === "v1.0.200") });
    expect([list.items.length, list.complete, world.taken().length]).toEqual([200, false, 2]);
  });

  it("are read at once after the first page when all are needed", async () => {
    world.add({ releases: numbered(350) });
    const all = gate();
    world.github.intercept = async ({ query }) => {
      if (world.github.requests.length === 4) all.open();
      if (query.get("page") !== "1") await all.opened;
    };
    expect(namesOf(await read("releases"))).toEqual(numbered(350).reverse());
  });

  it("need no link to the last page", async () => {
    world.add({ releases: numbered(250) });
    world.github.intercept = async (_request, pass) => {
      const reply = await pass();
      return { ...reply, headers: { link: /<[^<]*rel="next"/.exec(reply.headers.link)?.[0] ?? "" } };
    };
    expect((await read("releases")).items).toHaveLength(250);
  });

  it("end at GitHub's cap, marked incomplete", async () => {
    world.add({ releases: numbered(350) });
    world.github.releaseCap = 200;
    const list = await read("releases");
    expect([list.items.length, list.complete]).toEqual([200, false]);
  });

  it("are found to be capped also when the links end at the cap", async () => {
    const json = numbered(100).map((name) => ({ tag_name: name }));
    world.github.intercept = ({ query }) => {
      const page = Number(query.get("page"));
      return page > 10 ? { status: 422 } : { json, headers: { link: page < 10 ? '<?page=0>; rel="next"' : "" } };
    };
    const list = await read("releases");
    expect([list.items.length, list.complete]).toEqual([1000, false]);
  });

  it.each([
    [{ status: 500 }, "unavailable"],
    [{ json: { message: "fine" } }, "bad-reply"],
    [{ json: [{ tag_name: 1 }] }, "bad-reply"],
    [{ body: "[" }, "bad-reply"],
    [{ status: 304 }, "bad-reply"],
  ])("fail as a whole when a page answers %j", async (reply, fault) => {
    world.add({ releases: numbered(250) });
    world.github.intercept = ({ query }) => (query.get("page") === "2" ? reply : undefined);
    await fails(read("releases"), fault);
  });

  it("include drafts for the token's holder", async () => {
    world.add({ releases: ["v1", { name: "v2", draft: true }] });
    expect(namesOf(await lists(world.github.addToken("own-token")).read(REPO, "releases"))).toEqual(["v2", "v1"]);
  });

  it("have a latest one, or none", async () => {
    const repository = world.add({ releases: [{ name: "v1", latest: true }, "v2"] });
    expect(namesOf(await read("latest-release"))).toEqual(["v1"]);
    repository.releases = [];
    expect((await read("latest-release")).items).toEqual([]);
  });

  it("time out for a caller that cannot wait", async () => {
    world.github.intercept = () => ({ hang: true });
    await fails(read("releases", { waitMs: 20 }), "timeout");
  });
});
