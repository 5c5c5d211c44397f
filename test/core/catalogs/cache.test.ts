import { gzipSync } from "node:zlib";
import { describe, expect, it, vi } from "vitest";
import { createTable } from "../../../core/clients/store/dynamodb.ts";
import { addReleases, addTags } from "../../stand-ins/github/reads.ts";
import { serve } from "../../stand-ins/serve.ts";
import { useCache } from "./cache-support.ts";
import { gate, namesOf, numbered, REPO } from "./support.ts";

const world = useCache();
const fails = (promise, fault) => expect(promise).rejects.toMatchObject({ fault });
const chunks = async () => (await world.stored()).filter(({ sk }) => sk.includes("#chunk#"));

describe("a cached list", () => {
  it("needs no request while it is fresh, in any letter case and in any process", async () => {
    world.add({ tags: ["v1"] });
    const lists = world.start();
    const first = await lists.read(REPO, "tags");
    expect((await lists.read({ owner: "Acme", repo: "TOOL" }, "tags")).items).toBe(first.items);
    expect(await world.start().read(REPO, "tags")).toEqual(first);
    expect(world.taken()).toHaveLength(1);
  });

  it("opens as version 1 stored it", async () => {
    const packed = (json, hex = "") => gzipSync(Buffer.concat([Buffer.from(`${json}\0`), Buffer.from(hex, "hex")]));
    const sha = "ab".repeat(20);
    await world.store.table.put({
      pk: `lists#1#${world.github.url}/acme/tool`,
      sk: "public#tags#head",
      format: 1,
      generation: "first",
      chunks: 0,
      fetchedAt: world.now(),
      expires: Math.ceil(world.now() / 1000) + 600,
      facts: packed('{"extent":"whole","count":1}'),
      data: packed('["v1"]', sha),
    });
    expect((await world.start().read(REPO, "tags")).items).toEqual([{ name: "v1", sha }]);
    expect(world.taken()).toEqual([]);
  });

  it("is fetched again after its lifetime, and stays the same array if nothing changed", async () => {
    const repository = world.add({ tags: ["v1"] });
    const lists = world.start({ env: { BUMPLINE_CACHE_TTL: "10" } });
    const first = await lists.read(REPO, "tags");
    world.pass(11);
    const second = await lists.read(REPO, "tags");
    expect(second.items).toBe(first.items);
    expect(second.fetchedAt).toBeGreaterThan(first.fetchedAt);
    addTags(repository, ["v2"]);
    world.pass(11);
    expect(namesOf(await lists.read(REPO, "tags"))).toEqual(["v1", "v2"]);
  });

  it("is fetched every time with a lifetime of zero", async () => {
    world.add({ tags: ["v1"] });
    const lists = world.start({ env: { BUMPLINE_CACHE_TTL: "0" } });
    for (let count = 0; count < 3; count++) expect((await lists.read(REPO, "tags")).stale).toBe(false);
    expect(world.taken()).toHaveLength(3);
    expect(() => world.start({ env: { BUMPLINE_CACHE_TTL: "5m" } })).toThrow("BUMPLINE_CACHE_TTL");
  });

  it("is fetched once for many callers in several processes", async () => {
    world.add({ tags: ["v1"] });
    world.github.latencyMs = 100;
    const processes = [world.start(), world.start(), world.start()];
    const answers = await Promise.all(
      Array.from({ length: 200 }, (_, index) => processes[index % 3].read(REPO, "tags")),
    );
    expect(new Set(answers.map((list) => `${namesOf(list)} ${list.stale}`))).toEqual(new Set(["v1 false"]));
    expect(world.taken()).toHaveLength(1);
  });

  it("is fetched by another process when the lease's holder has stopped, whose late write then loses", async () => {
    const repository = world.add({ tags: ["v1"] });
    const [asked, thaw] = [gate(), gate()];
    world.github.intercept = async (_request, pass) => {
      world.github.intercept = undefined;
      const reply = await pass();
      asked.open();
      await thaw.opened;
      return reply;
    };
    const frozen = world.start().read(REPO, "tags");
    await asked.opened;
    addTags(repository, ["v2"]);
    world.pass(7);
    expect(namesOf(await world.start().read(REPO, "tags"))).toEqual(["v1", "v2"]);
    thaw.open();
    await frozen;
    expect(namesOf(await world.start().read(REPO, "tags"))).toEqual(["v1", "v2"]);
  });

  it("revalidates each page with its ETag, and notices a page that appears after a full one", async () => {
    const repository = world.add({ releases: numbered(200) });
    await world.start().read(REPO, "releases");
    addReleases(repository, [{ name: "v0", createdAt: "2001-01-01" }]);
    world.taken();
    world.pass(301);
    expect(namesOf(await world.start().read(REPO, "releases"))).toEqual([...numbered(200).reverse(), "v0"]);
    expect(world.taken().map(({ status }) => status)).toEqual([304, 200, 200]);
  });

  it("is never passed off as whole when only its first pages were read", async () => {
    world.add({ releases: numbered(250) });
    const lists = world.start();
    const runaway = () => {
      throw new Error("too slow");
    };
    const [, first, all] = await Promise.all([
      lists.read(REPO, "releases", { enough: runaway }).catch(() => {}),
      lists.read(REPO, "releases", { enough: () => true }),
      lists.read(REPO, "releases"),
    ]);
    expect([first.complete, all.complete, all.items.length]).toEqual([false, true, 250]);
  });

  it("that GitHub caps is not fetched over and over", async () => {
    world.add({ releases: numbered(150) });
    world.github.releaseCap = 100;
    await world.start().read(REPO, "releases");
    world.taken();
    expect((await world.start().read(REPO, "releases")).complete).toBe(false);
    expect(world.taken()).toEqual([]);
  });

  it("remembers a missing repository for a minute", async () => {
    await fails(world.start().read(REPO, "tags"), "not-found");
    world.add({ tags: ["v1"] });
    await fails(world.start().read(REPO, "tags"), "not-found");
    world.pass(61);
    expect(namesOf(await world.start().read(REPO, "tags"))).toEqual(["v1"]);
  });

  it("remembers a refusal for a minute, such as that of a server with no GraphQL", async () => {
    world.add({ tags: ["v1"] });
    const lists = world.start({ env: { GITHUB_TOKEN: world.github.addToken("service-token") } });
    world.github.intercept = ({ path }) => (path === "/api/graphql" ? { status: 404 } : undefined);
    await fails(lists.read(REPO, "dated-tags"), "denied");
    world.github.intercept = undefined;
    await fails(lists.read(REPO, "dated-tags"), "denied");
    world.pass(61);
    expect(namesOf(await lists.read(REPO, "dated-tags"))).toEqual(["v1"]);
  });

  it("can be expired: at once here, and within seconds in other processes and scopes", async () => {
    const repository = world.add({ tags: ["v1"] });
    const token = world.github.addToken("caller");
    const [here, there] = [world.start(), world.start()];
    await here.read(REPO, "tags");
    await there.read(REPO, "tags", { token });
    addTags(repository, ["v2"]);
    await here.expire({ owner: "ACME", repo: "tool" });
    expect(namesOf(await here.read(REPO, "tags"))).toEqual(["v1", "v2"]);
    world.pass(6);
    await vi.waitFor(async () => expect(namesOf(await there.read(REPO, "tags", { token }))).toEqual(["v1", "v2"]));
  });

  it("leaves memory when newer ones need the room", async () => {
    for (const name of ["a", "b", "c"]) world.add({ name: `acme/${name}`, tags: numbered(100) });
    const lists = world.start({ table: undefined, memoryBytes: 35_000 });
    for (const repo of ["a", "b", "a", "c", "a", "b"]) await lists.read({ owner: "acme", repo }, "tags");
    expect(world.taken().map(({ path }) => path[6])).toEqual(["a", "b", "c", "b"]);
  });
});

describe("a long list", () => {
  it("of 200,000 tags is stored and read back whole", async () => {
    world.add({ tags: numbered(200_000) });
    const { items } = await world.start().read(REPO, "tags", { waitMs: 55_000 });
    const again = await world.start().read(REPO, "tags");
    expect(items).toHaveLength(200_000);
    expect(JSON.stringify(again.items) === JSON.stringify(items)).toBe(true);
    expect(world.taken()).toHaveLength(1);
  });

  it("keeps its chunks while unchanged, and leaves none behind when it changes", async () => {
    const repository = world.add({ tags: numbered(8000) });
    const keys = async () => {
      world.pass(301);
      await world.start().read(REPO, "tags");
      return (await chunks()).map(({ sk }) => sk);
    };
    const first = await keys();
    expect(await keys()).toEqual(first);
    addTags(repository, ["v2"]);
    const changed = await keys();
    expect(changed).toHaveLength(2);
    expect(changed.filter((key) => first.includes(key))).toEqual([]);
  });

  it.each([
    ["lost", (table, chunk) => table.delete(chunk)],
    ["damaged", (table, chunk) => table.put({ ...chunk, data: chunk.data.subarray(0, 99) })],
  ])("is fetched and stored anew when a chunk is %s", async (_what, damage) => {
    world.add({ tags: numbered(8000) });
    await world.start().read(REPO, "tags");
    await damage(world.store.table, (await chunks())[0]);
    for (const _process of [1, 2]) expect((await world.start().read(REPO, "tags")).items).toHaveLength(8000);
    expect(world.taken()).toHaveLength(2);
  });
});

describe("when GitHub fails", () => {
  it.each([
    ["is down", { drop: true }, "unavailable"],
    ["answers 502", { status: 502 }, "unavailable"],
    ["is slow", { hang: true }, "timeout"],
    ["limits", { status: 403, headers: { "retry-after": "60" } }, "rate-limited"],
    ["talks nonsense", { body: "<html>" }, "bad-reply"],
  ])("because it %s, callers get the last list marked stale, else an error", async (_what, reply, fault) => {
    world.add({ tags: ["v1"] });
    const lists = world.start();
    const first = await lists.read(REPO, "tags");
    world.pass(301);
    world.github.intercept = () => reply;
    const waitMs = reply.hang ? 200 : undefined;
    expect(await lists.read(REPO, "tags", { waitMs })).toEqual({ ...first, stale: true });
    await fails(lists.read(REPO, "releases", { waitMs }), fault);
  });

  it("a failed page leaves the last whole list in place", async () => {
    const repository = world.add({ releases: numbered(150) });
    await world.start().read(REPO, "releases");
    addReleases(repository, ["v2"]);
    world.pass(301);
    world.github.intercept = ({ query }) => (query.get("page") === "2" ? { status: 500 } : undefined);
    const stale = await world.start().read(REPO, "releases");
    expect([stale.stale, namesOf(stale)]).toEqual([true, numbered(150).reverse()]);
    world.github.intercept = undefined;
    expect((await world.start().read(REPO, "releases")).items).toHaveLength(151);
  });

  it.each([
    ["retry-after", () => ({ "retry-after": "120" })],
    ["the reset", () => ({ "x-ratelimit-remaining": "0", "x-ratelimit-reset": Math.round(world.now() / 1000) + 120 })],
  ])("nothing is asked before %s, for other repositories or by other processes", async (_what, headers) => {
    world.add({ releases: ["v1"] });
    world.github.intercept = () => ({ status: 403, headers: headers() });
    const lists = world.start();
    const { retryAt } = await lists.read(REPO, "releases").catch((error) => error);
    expect(Math.abs(retryAt - world.now() - 120_000)).toBeLessThan(20_000);
    world.github.intercept = undefined;
    world.pass(90);
    await fails(lists.read({ owner: "acme", repo: "other" }, "releases"), "rate-limited");
    await expect(world.start().read(REPO, "releases")).rejects.toMatchObject({ fault: "rate-limited", retryAt });
    expect(world.taken()).toHaveLength(1);
    world.pass(32);
    expect(namesOf(await lists.read(REPO, "releases"))).toEqual(["v1"]);
  });
});

it("a token that the operator adds ends the pause that anonymous calls ran into", async () => {
  world.add({ releases: ["v1"] });
  world.github.intercept = ({ headers }) => (headers.authorization ? undefined : { status: 429 });
  await fails(world.start().read(REPO, "releases"), "rate-limited");
  const restarted = world.start({ env: { GITHUB_TOKEN: world.github.addToken("service-token") } });
  expect(namesOf(await restarted.read(REPO, "releases"))).toEqual(["v1"]);
});

describe("when DynamoDB fails", () => {
  it.each([
    ["hangs", { hang: true }],
    ["refuses", { status: 400, json: { __type: "ResourceNotFoundException" } }],
  ])("because it %s, answers come and it is left alone for a while", async (_what, reply) => {
    world.add({ tags: ["v1"], releases: ["v1"] });
    const dynamo = await serve(() => reply);
    const errors = [];
    const table = createTable({ name: "t", endpoint: dynamo.url });
    const lists = world.start({ table, onStoreError: (error) => errors.push(error) });
    for (const name of ["tags", "releases", "tags"]) expect(namesOf(await lists.read(REPO, name))).toEqual(["v1"]);
    await lists.expire(REPO);
    expect([dynamo.requests.length, errors.length, world.taken().length]).toEqual([2, 1, 2]);
    await dynamo.close();
  });
});
