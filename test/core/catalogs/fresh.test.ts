import { describe, expect, it } from "vitest";
import { sharedWork } from "../../../core/base/shared-work.ts";
import { digestOf } from "../../../core/catalogs/cache/entry.ts";
import { githubCatalog, withToken } from "../../../core/catalogs/github/index.ts";
import { goModuleCatalog } from "../../../core/catalogs/go-module.ts";
import { imageCatalog } from "../../../core/catalogs/image.ts";
import { npmCatalog } from "../../../core/catalogs/npm.ts";
import { pypiCatalog } from "../../../core/catalogs/pypi/index.ts";
import { endpointsFor } from "../../../core/clients/github/endpoints.ts";
import { createHttpClient } from "../../../core/clients/http/client.ts";
import { addTags } from "../../stand-ins/github/reads.ts";
import { startNpm } from "../../stand-ins/npm.ts";
import { serve } from "../../stand-ins/serve.ts";
import { started } from "../kinds/remote/support.ts";
import { useCache } from "./cache-support.ts";
import { gate, namesOf, numbered, REPO } from "./support.ts";

const world = useCache();
const http = createHttpClient();
const fails = (promise, fault) => expect(promise).rejects.toMatchObject({ fault });
const tags = (token, env) =>
  githubCatalog(
    withToken({ http, endpoints: endpointsFor({ ...world.github.env, ...env }), now: world.now }, token),
    REPO,
    "tags",
  );

it("takes a list that was confirmed late enough, whatever its lifetime, and no other", async () => {
  const repository = world.add({ tags: ["v1"] });
  const { cache } = world.start({ env: { BUMPLINE_CACHE_TTL: "0" } });
  const { fetchedAt } = await cache.readFresh(tags(), { freshAfter: world.now() });
  addTags(repository, ["v2"]);
  for (const reader of [cache, world.start().cache]) {
    expect(namesOf(await reader.readFresh(tags(), { freshAfter: fetchedAt }))).toEqual(["v1"]);
  }
  expect(namesOf(await world.start().cache.readFresh(tags(), { freshAfter: fetchedAt + 1 }))).toEqual(["v1", "v2"]);
  expect(world.taken()).toHaveLength(2);
});

it.each(["this", "another"])("does not take a fetch that %s process began before the event", async (which) => {
  const repository = world.add({ tags: ["v1"] });
  const [asked, answered] = [gate(), gate()];
  world.github.intercept = async (_request, pass) => {
    world.github.intercept = undefined;
    const reply = await pass();
    asked.open();
    await answered.opened;
    return reply;
  };
  const { cache } = world.start();
  const early = cache.readFresh(tags(), { freshAfter: 0 });
  await asked.opened;
  addTags(repository, ["v2"]);
  const late = (which === "this" ? cache : world.start().cache).readFresh(tags(), { freshAfter: world.now() });
  setTimeout(answered.open, 100);
  expect([namesOf(await early), namesOf(await late)]).toEqual([["v1"], ["v1", "v2"]]);
});

it("dates a list by the start of the run whose remembered replies it may come from", async () => {
  world.add({ tags: ["v1"] });
  const runStartedAt = world.now() - 5000;
  expect((await world.start().cache.readFresh(tags(), { freshAfter: 0, runStartedAt })).fetchedAt).toBe(runStartedAt);
});

it("fails rather than give a stale list", async () => {
  world.add({ tags: ["v1"] });
  const { cache } = world.start();
  await cache.readFresh(tags(), { freshAfter: 0 });
  world.pass(1);
  world.github.intercept = () => ({ status: 503 });
  await fails(cache.readFresh(tags(), { freshAfter: world.now() }), "unavailable");
});

it("keeps a list from other credentials, from look-ups, and from readers who name another API", async () => {
  world.add({ tags: ["v1"], private: true });
  const token = world.github.addToken("insider-token");
  const lists = world.start();
  const read = (catalog) => lists.cache.readFresh(catalog, { freshAfter: 0 });
  await read(tags(token));
  for (const other of [undefined, world.github.addToken("outsider", { sees: [] })])
    await fails(read(tags(other)), "not-found");
  await fails(lists.read(REPO, "tags"), "not-found");
  world.taken();
  await read(tags(token, { GITHUB_API_URL: `${world.github.url}/elsewhere` }));
  expect(world.taken()).toHaveLength(1);
  expect(JSON.stringify(await world.stored())).not.toContain(token);
});

it("revalidates a registry's document by its ETag, and notices when only its latest moves", async () => {
  const packages = { tool: { latest: "1.0.0", versions: { "1.0.0": "", "2.0.0": "" } } };
  const npm = await started(startNpm(packages));
  npm.intercept = async ({ headers }, pass) => {
    const etag = `"${packages.tool.latest}"`;
    return headers["if-none-match"] === etag ? { status: 304 } : { ...(await pass()), headers: { etag } };
  };
  const latest = async () => {
    world.pass(1);
    const catalog = npmCatalog({ url: npm.url, name: "tool" }, { http });
    return (await world.start().cache.readFresh(catalog, { freshAfter: world.now() })).latest;
  };
  expect([await latest(), await latest()]).toEqual(["1.0.0", "1.0.0"]);
  packages.tool.latest = "2.0.0";
  expect(await latest()).toBe("2.0.0");
  expect(npm.requests.map(({ status }) => status)).toEqual([200, 304, 200]);
});

describe("a registry that gives ETags", () => {
  const context = () => ({ http, env: {}, readSettings: async () => undefined, shared: sharedWork(), hide() {} });
  const image = (url) => imageCatalog({ image: `${new URL(url).host}/tool` }, context());
  const pypi = (url) => pypiCatalog({ url, name: "tool" }, { http });
  const go = (url) => goModuleCatalog({ url, module: "tool" }, { http });
  const links = (names) => names.map((name) => `<a href="x">tool-${name}.tar.gz</a>`).join("");
  const releases = (names) => Object.fromEntries(names.map((name) => [name, [{}]]));

  /** Reads a list three times, the last after it has grown. Gives how many replies were 304. */
  async function follow(catalogAt, documentsOf, names) {
    let documents = documentsOf(names.slice(0, -1));
    const registry = await started(
      serve(({ path, headers }) => {
        const document = documents[path];
        if (document === undefined) return undefined;
        const body = typeof document === "string" ? document : JSON.stringify(document);
        const etag = `"${digestOf(body)}"`;
        return headers["if-none-match"] === etag ? { status: 304 } : { body, headers: { etag } };
      }),
    );
    const read = async () => {
      world.pass(1);
      return namesOf(await world.start().cache.readFresh(catalogAt(registry.url), { freshAfter: world.now() }));
    };
    expect(await read()).toEqual(await read());
    documents = documentsOf(names);
    expect(await read()).toContain(names.at(-1));
    return registry.requests.filter(({ status }) => status === 304).length;
  }

  it.each([
    ["an image", image, (tags) => ({ "/v2/tool/tags/list": { tags } })],
    ["PyPI's JSON", pypi, (names) => ({ "/pypi/tool/json": { info: { version: "1.0" }, releases: releases(names) } })],
    ["a simple index", pypi, (names) => ({ "/simple/tool/": links(names) })],
  ])("is asked conditionally for %s", async (_what, catalogAt, documentsOf) => {
    expect(await follow(catalogAt, documentsOf, ["1.0", "1.1"])).toBe(1);
  });

  it("is asked conditionally for a Go module", async () => {
    expect(await follow(go, (names) => ({ "/tool/@v/list": names.join("\n") }), numbered(2))).toBe(1);
  });

  it("is asked in full when the list can change behind an unchanged reply", async () => {
    const untagged = (names) => ({ "/tool/@v/list": "", "/tool/@latest": { Version: names.at(-1) } });
    expect(await follow(go, untagged, numbered(2))).toBe(0);
    const split = (names) => ({ "/pypi/tool/json": { info: { version: "2.0" } }, "/simple/tool/": links(names) });
    expect(await follow(pypi, split, ["2.0", "1.1"])).toBe(0);
    expect(await follow(image, (tags) => ({ "/v2/tool/tags/list": { tags } }), numbered(101))).toBe(0);
  });
});

it("stores no key that is part of a registry's path, not even with a pause", async () => {
  const npm = await started(serve(() => ({ json: { versions: { "1.0.0": {} } } })));
  const written = [];
  const put = (item, condition) => written.push(item) && world.store.table.put(item, condition);
  const { cache } = world.start({ table: { ...world.store.table, put } });
  const catalog = npmCatalog({ url: `${npm.url}/key-in-the-path/acme`, name: "tool" }, { http });
  await cache.readFresh(catalog, { freshAfter: 0 });
  npm.intercept = () => ({ status: 429, headers: { "retry-after": "60" } });
  world.pass(1);
  await fails(cache.readFresh(catalog, { freshAfter: world.now() }), "rate-limited");
  expect(written.at(-1).message).toContain("429");
  expect(JSON.stringify(written)).not.toContain("key-in-the-path");
});
