import { expect, it } from "vitest";
import { githubCatalog, withToken } from "../../../core/catalogs/github/index.ts";
import { npmCatalog } from "../../../core/catalogs/npm.ts";
import { endpointsFor } from "../../../core/clients/github/endpoints.ts";
import { createHttpClient } from "../../../core/clients/http/client.ts";
import { addTags } from "../../stand-ins/github/reads.ts";
import { startNpm } from "../../stand-ins/npm.ts";
import { started } from "../kinds/remote/support.ts";
import { useCache } from "./cache-support.ts";
import { gate, namesOf, REPO } from "./support.ts";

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
