import { describe, expect, it, onTestFinished } from "vitest";
import { BumplineError } from "../../../core/base/errors.ts";
import { watchIntervalMs } from "../../../core/hosted/watch/interval.ts";
import { createThrottle } from "../../../core/hosted/watch/upstreams.ts";
import { startCrates } from "../../stand-ins/crates.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addReleases, addTags } from "../../stand-ins/github/reads.ts";
import { startGoProxy } from "../../stand-ins/go.ts";
import { helmIndex } from "../../stand-ins/helm.ts";
import { startMaven } from "../../stand-ins/maven.ts";
import { startRegistry } from "../../stand-ins/oci.ts";
import { startPypi } from "../../stand-ins/pypi.ts";
import { serve } from "../../stand-ins/serve.ts";
import { filesIn, manifest, startGate, startService, useTables } from "./service.ts";

const newTable = useTables();
const [INTERVAL, DAY] = [300_000, 86_400_000];
const TOKEN = "token-of-the-pipelines";
const watching = { watch: true, secrets: { GITHUB_TOKEN: TOKEN } };
const releaseOf = (repository, spec) => ({ kind: "githubrelease", spec: { owner: "acme", repository, ...spec } });
const following = (source) => manifest({ sources: { source } });

async function start({ env, repositories = ["tool"] } = {}) {
  const github = await startGitHub();
  onTestFinished(() => github.close());
  github.addToken(TOKEN);
  const upstream = Object.fromEntries(repositories.map((name) => [name, github.addRepository(`acme/${name}`)]));
  for (const repository of Object.values(upstream)) addReleases(repository, ["v1.0.0"]);
  const settings = { env: { ...github.env, ...env } };
  const world = { github, upstream, ...(await startService(newTable(), settings)) };

  return Object.assign(world, {
    /** Moves the clock on, makes a round, and gives the pipelines that it ran. */
    async round(ms = INTERVAL) {
      world.clock.ahead += ms;
      const since = Date.now() + world.clock.ahead;
      await world.platform.watch();
      await world.platform.idle();
      const { pipelines } = await world.get("/v1/pipelines");
      return pipelines.filter(({ lastRun }) => Date.parse(lastRun?.createdAt) >= since).map(({ id }) => id);
    },
    async lastValue(id) {
      const { lastRun } = await world.get(`/v1/pipelines/${id}`);
      return (await world.get(`/v1/runs/${lastRun.id}`)).pipelines[0].steps.at(-1)?.value;
    },
    async restart() {
      world.platform.close();
      Object.assign(world, await startService(world.table, { ...settings, folder: world.folder, clock: world.clock }));
    },
  });
}

describe("a round", () => {
  it("asks each upstream once, conditionally, and runs only the pipelines whose answer has changed, once", async () => {
    const { github, upstream, push, get, round, lastValue } = await start({ repositories: ["tool", "other"] });
    const pinned = releaseOf("tool", { versionfilter: { kind: "semver", pattern: "^1" } });
    await push("both", manifest({ sources: { a: releaseOf("other"), b: releaseOf("tool") } }), watching);
    await push("newest", following(releaseOf("tool")), watching);
    await push("other", following(releaseOf("other")), watching);
    await push("pinned", following(pinned), watching);
    await push("unwatched", following(releaseOf("tool")), { secrets: watching.secrets });

    github.requests.length = 0;
    expect(await round()).toEqual([]);
    expect(github.requests.map(({ status }) => status)).toEqual([304, 304]);

    addReleases(upstream.tool, ["v2.0.0"]);
    github.requests.length = 0;
    expect(await round()).toEqual(["both", "newest"]);
    expect(github.requests.map(({ status }) => status).sort()).toEqual([200, 304]);
    expect([await lastValue("newest"), await round()]).toEqual(["v2.0.0", []]);

    addReleases(upstream.tool, ["v2.1.0"]);
    addReleases(upstream.other, ["v1.1.0"]);
    expect(await round()).toEqual(["both", "newest", "other"]);
    expect((await get("/v1/pipelines/both/runs")).runs.map(({ trigger }) => trigger)).toEqual(["watch", "watch"]);
    expect(await get("/v1/pipelines/both")).toMatchObject({
      watch: true,
      watcher: { sources: 2, intervalSeconds: 300, problems: [] },
    });
  });

  it("asks conditionally for later pages too, when some sources need only the first", async () => {
    const { github, upstream, push, round } = await start();
    addReleases(
      upstream.tool,
      Array.from({ length: 150 }, (_, patch) => `v2.0.${patch}`),
    );
    await push("newest", following(releaseOf("tool")), watching);
    await push("old", following(releaseOf("tool", { versionfilter: { kind: "regex", pattern: "^v1" } })), watching);
    github.requests.length = 0;
    expect([await round(), await round()]).toEqual([[], []]);
    expect(new Set(github.requests.map(({ status }) => status))).toEqual(new Set([304]));
  });

  it("asks once for a date that several pipelines need", async () => {
    const date = "2020-01-01T00:00:00Z";
    const servers = await Promise.all([
      startMaven({ "acme:lib": { versions: { "1.0.0": date } } }),
      startGoProxy({ "example.com/lib": { "v1.0.0": date } }),
    ]);
    onTestFinished(() => Promise.all(servers.map((server) => server.close())));
    const [repository, proxy] = servers.map(({ url }) => url);
    const { push, round } = await start({ env: { BUMPLINE_ALLOWED_HOSTS: `${repository},${proxy}` } });
    for (const minimum of ["1d", "2d", "3d"]) {
      const maven = { kind: "maven", spec: { repository, groupid: "acme", artifactid: "lib", age: { minimum } } };
      const go = { kind: "golang/module", spec: { module: "example.com/lib", proxy, age: { minimum } } };
      await push(minimum, manifest({ sources: { maven, go } }), watching);
    }
    for (const { requests } of servers) requests.length = 0;
    expect([await round(), servers.map(({ requests }) => requests.length)]).toEqual([[], [2, 2]]);
  });

  it("starts no run for an answer that another run has acted on, and loses none to a push", async () => {
    const { upstream, push, run, round } = await start();
    await push("p", following(releaseOf("tool")), watching);
    addReleases(upstream.tool, ["v1.1.0"]);
    await run("p");
    expect(await round()).toEqual([]);
    addReleases(upstream.tool, ["v1.2.0"]);
    await push("p", following(releaseOf("tool")), watching);
    expect(await round()).toEqual(["p"]);
  });

  it("runs a pipeline when a version comes of age", async () => {
    const { upstream, push, round, lastValue } = await start();
    await push("p", following(releaseOf("tool", { age: { minimum: "2d" } })), watching);
    const now = new Date().toISOString();
    addReleases(upstream.tool, [{ name: "v1.1.0", createdAt: now, publishedAt: now }]);
    expect([await round(), await round(DAY), await round(DAY), await round()]).toEqual([[], [], ["p"], []]);
    expect(await lastValue("p")).toBe("v1.1.0");
  });

  it("watches images and packages, and asks for nothing but their lists while those are unchanged", async () => {
    const versions = ["1.0.0"];
    const registry = await serve(({ path }) => {
      if (path === "/v2/app/tags/list") return { json: { name: "app", tags: versions } };
      if (path.startsWith("/v2/")) return { json: {} };
      const entries = versions.map((version) => [version, { version }]);
      return { json: { "dist-tags": { latest: versions.at(-1) }, versions: Object.fromEntries(entries) } };
    });
    onTestFinished(() => registry.close());
    const { push, round } = await start({ env: { BUMPLINE_ALLOWED_HOSTS: registry.url } });
    const image = { image: `${new URL(registry.url).host}/app`, versionfilter: { kind: "semver" } };
    await push("image", following({ kind: "dockerimage", spec: image }), watching);
    await push("package", following({ kind: "npm", spec: { name: "lib", url: registry.url } }), watching);
    await push("page", following({ kind: "http", spec: { url: `${registry.url}/page` } }), watching);
    registry.requests.length = 0;
    expect(await round()).toEqual([]);
    expect(registry.requests.map(({ path }) => path).sort()).toEqual(["/lib", "/v2/app/tags/list"]);
    versions.push("1.1.0");
    expect(await round()).toEqual(["image", "package"]);
  });

  it("watches charts and the other registries, and asks once for a digest that several pipelines follow", async () => {
    const date = "2020-01-01T00:00:00Z";
    const [lib, module] = [{ latest: "1.0.0", versions: { "1.0.0": date } }, { "v1.0.0": date }];
    const servers = await Promise.all([
      serve(() => ({ body: helmIndex({ lib: lib.versions, other: { "1.0.0": date } }) })),
      startPypi({ lib }),
      startMaven({ "acme:lib": lib }),
      startGoProxy({ "example.com/lib": module }),
      startCrates({ lib }),
      startRegistry(),
    ]);
    onTestFinished(() => Promise.all(servers.map((server) => server.close())));
    const [helm, pypi, maven, go, crates, registry] = servers;
    registry.push("app", "latest");
    const digest = { kind: "dockerdigest", spec: { image: `${registry.host}/app`, tag: "latest" } };
    const sources = {
      cargo: { kind: "cargopackage", spec: { package: "lib", registry: { url: `${crates.url}/api/v1/crates` } } },
      digest,
      "digest-too": { ...digest, name: "The same under another name" },
      go: { kind: "golang/module", spec: { module: "example.com/lib", proxy: go.url } },
      helm: { kind: "helmchart", spec: { url: helm.url, name: "lib" } },
      maven: { kind: "maven", spec: { repository: maven.url, groupid: "acme", artifactid: "lib" } },
      pypi: { kind: "pypi", spec: { name: "lib", url: pypi.url } },
    };
    const { push, round } = await start({ env: { BUMPLINE_ALLOWED_HOSTS: servers.map(({ url }) => url).join() } });
    for (const [id, source] of Object.entries(sources)) await push(id, following(source), watching);
    await push("other-chart", following({ kind: "helmchart", spec: { url: helm.url, name: "other" } }), watching);
    for (const { requests } of servers) requests.length = 0;
    expect([await round(), servers.map(({ requests }) => requests.length)]).toEqual([[], [1, 1, 1, 1, 1, 1]]);

    lib.latest = "1.1.0";
    lib.versions["1.1.0"] = module["v1.1.0"] = date;
    registry.push("app", "latest", ["linux/amd64", "linux/arm64"]);
    expect([await round(), await round()]).toEqual([Object.keys(sources), []]);
  });

  it("watches the tags of a source that needs a clone or an scm, unless the pipeline makes those tags", async () => {
    const { github, push, get, round } = await start();
    const tagged = github.addRepository("acme/tagged", { private: true, files: { a: "" } });
    addTags(tagged, ["v1.0.0"]);
    const url = `${github.url}/acme/tagged.git`;
    const scms = { up: { kind: "github", spec: { owner: "acme", repository: "tagged" } } };
    const ofScm = { kind: "gittag", scmid: "up", spec: { versionfilter: { kind: "semver" } } };
    await push("dated", following({ kind: "gittag", spec: { url, username: "x", password: TOKEN } }), watching);
    await push("of-scm", manifest({ scms, sources: { ofScm } }), watching);
    const targets = { tag: { kind: "gittag", scmid: "up" } };
    await push("tagging", manifest({ scms, sources: { ofScm }, targets }), watching);
    expect([await round(), (await get("/v1/pipelines/tagging")).watcher.sources]).toEqual([[], 0]);
    addTags(tagged, ["v1.1.0"]);
    expect([await round(), await round()]).toEqual([["dated", "of-scm"], []]);
  });

  it("learns from runs the sources that a value names, and those that the home repository gains", async () => {
    const { github, upstream, push, run, round } = await start({ repositories: ["tool", "other"] });
    const named = manifest({
      sources: { name: { kind: "file", spec: { file: "NAME" } }, release: releaseOf("{{ source `name` }}") },
    });
    const home = github.addRepository("acme/home", { files: { NAME: "tool", "updatecli.d/a.yaml": named } });
    await push("p", undefined, { ...watching, repository: "acme/home" });
    expect([await round(), await round()]).toEqual([["p"], []]);
    addReleases(upstream.tool, ["v1.1.0"]);
    expect(await round()).toEqual(["p"]);

    home.commit({ "updatecli.d/a.yaml": following(releaseOf("other")) });
    await run("p");
    addReleases(upstream.tool, ["v1.2.0"]);
    expect(await round()).toEqual([]);
    addReleases(upstream.other, ["v1.1.0"]);
    expect(await round()).toEqual(["p"]);
  });

  it("watches discovered dependencies, after a first run has found them", async () => {
    const { github, upstream, push, get, round } = await start();
    const files = { ".github/workflows/ci.yml": "jobs:\n  a:\n    steps:\n      - uses: acme/tool@v1.0.0\n" };
    github.addRepository("acme/home", { files });
    const discovering = manifest({ autodiscovery: { crawlers: { "github/action": {} } } });
    await push("p", discovering, { ...watching, repository: "acme/home" });
    expect([await round(), await round()]).toEqual([["p"], []]);
    addReleases(upstream.tool, ["v1.1.0"]);
    expect([await round(), await round(), await round()]).toEqual([["p"], [], []]);
    expect((await get("/v1/overview")).rows).toMatchObject([{ state: "behind", current: "v1.0.0", latest: "v1.1.0" }]);
  });

  it("keeps each pipeline to its own credentials, stores none in the clear, and forgets a pipeline", async () => {
    const { github, push, call, get, round, table, folder } = await start();
    const hidden = github.addRepository("acme/hidden", { private: true });
    addReleases(hidden, ["v1.0.0"]);
    const secrets = { GITHUB_TOKEN: github.addToken("token-of-a-stranger", { sees: [] }) };
    await push("owner", following(releaseOf("hidden")), watching);
    await push("stranger", following(releaseOf("hidden")), { watch: true, secrets });
    addReleases(hidden, ["v1.1.0"]);
    expect(await round()).toEqual(["owner"]);
    expect((await get("/v1/pipelines/stranger")).watcher.problems).toHaveLength(1);
    const blobs = filesIn(`${folder}/blobs`).map(({ bytes }) => bytes.toString("latin1"));
    expect(JSON.stringify([table.written, blobs])).not.toMatch(/token-of-/);

    await push("owner", following(releaseOf("hidden")));
    await call("DELETE", "/v1/pipelines/stranger");
    github.requests.length = 0;
    expect([await round(DAY), github.requests, await table.query("watches")]).toEqual([[], [], []]);
  });
});

describe("a watch's copy of the secrets", () => {
  const tokensSent = ({ requests }) => requests.splice(0).map(({ headers }) => headers.authorization?.split(" ")[1]);

  it("is replaced and removed with the secret", async () => {
    const { github, push, round } = await start();
    for (const token of [TOKEN, github.addToken("the-next-token"), null]) {
      await push("p", following(releaseOf("tool")), { watch: true, secrets: { GITHUB_TOKEN: token } });
      tokensSent(github);
      expect([await round(), tokensSent(github)]).toEqual([[], [token ?? undefined]]);
    }
  });

  it("is not brought back by a round that began before its pipeline was removed and made again", async () => {
    const { github, upstream, push, call, platform, clock, round } = await start({ repositories: ["tool", "other"] });
    await push("p", following(releaseOf("tool")), watching);
    addReleases(upstream.tool, ["v1.1.0"]);
    github.intercept = async () => {
      github.intercept = undefined;
      await call("DELETE", "/v1/pipelines/p");
      await push("p", following(releaseOf("other")), { watch: true });
    };
    clock.ahead += INTERVAL;
    expect(await platform.watch()).toMatchObject({ changed: 0 });
    tokensSent(github);
    expect([await round(), tokensSent(github)]).toEqual([[], [undefined]]);
  });

  it("is not left behind by a push that a removal overtakes", async () => {
    const { call, table } = await start();
    const { put } = table;
    table.put = async (item, condition) => {
      if (item.pk === "watches") await call("DELETE", "/v1/pipelines/p");
      return put(item, condition);
    };
    const manifests = { "a.yaml": following(releaseOf("tool")) };
    await call("PUT", "/v1/pipelines/p", { manifests, ...watching });
    expect([await table.query("pipelines"), await table.query("watches")]).toEqual([[], []]);
  });
});

describe("an upstream in trouble", () => {
  const isTool = ({ path }) => path.includes("/acme/tool/");

  it("is asked less often, shows on the pipeline, holds up no other, and loses no release", async () => {
    const { github, upstream, push, get, round } = await start({ repositories: ["tool", "other"] });
    await push("both", manifest({ sources: { a: releaseOf("other"), b: releaseOf("tool") } }), watching);
    await push("tool", following(releaseOf("tool", { versionfilter: { kind: "semver" } })), watching);
    github.intercept = (request) => (isTool(request) ? { status: 503, json: { message: "Down" } } : undefined);
    addReleases(upstream.tool, ["v1.1.0"]);
    const asked = [];
    for (let count = 0; count < 8; count++) {
      github.requests.length = 0;
      expect(await round()).toEqual([]);
      asked.push(github.requests.filter(isTool).length);
    }
    expect(asked).toEqual([1, 0, 1, 0, 0, 0, 1, 0]);
    const problem = { upstream: expect.stringContaining("acme/tool"), error: expect.stringContaining("503") };
    expect((await get("/v1/pipelines/tool")).watcher.problems).toMatchObject([{ ...problem, failures: 3 }]);
    expect((await get("/v1/overview?state=failing")).rows.map(({ pipeline }) => pipeline)).toEqual(["both", "tool"]);

    github.intercept = undefined;
    expect(await round(8 * INTERVAL)).toEqual(["both", "tool"]);
    expect((await get("/v1/pipelines/tool")).watcher.problems).toEqual([]);
  });

  it("is left alone for as long as it asks", async () => {
    const { github, push, round } = await start();
    await push("p", following(releaseOf("tool")), watching);
    github.intercept = () => ({ status: 429, headers: { "retry-after": "7200" }, json: { message: "Slow down" } });
    github.requests.length = 0;
    for (const ms of [INTERVAL, 3_600_000]) await round(ms);
    expect(github.requests).toHaveLength(1);
    await round(7_200_000);
    expect(github.requests).toHaveLength(2);
  });

  it("is not asked for every list once its limit is plainly the account's", async () => {
    const { github, push, round } = await start();
    const sources = Array.from({ length: 60 }, (_, at) => [`s${at}`, releaseOf(`tool-${at}`)]);
    await push("p", manifest({ sources: Object.fromEntries(sources) }), watching);
    github.intercept = () => ({ status: 429, headers: { "retry-after": "60" }, json: { message: "Slow down" } });
    github.requests.length = 0;
    await round();
    expect(github.requests.length).toBeGreaterThan(9);
    expect(github.requests.length).toBeLessThan(43);
  });

  it("does not delay rounds while it hangs, is not asked twice, and its late answer counts", async () => {
    const world = await start({ env: { BUMPLINE_WATCH_INTERVAL: "0.2" }, repositories: ["tool", "other"] });
    const { github, upstream, push, get, platform } = world;
    for (const name of ["tool", "other"]) await push(name, following(releaseOf(name)), watching);
    const held = [];
    github.intercept = (request, pass) =>
      isTool(request) ? new Promise((answer) => held.push(() => answer(pass()))) : undefined;
    const resultOf = (id) =>
      expect.poll(async () => (await get(`/v1/pipelines/${id}`)).lastRun?.result, { timeout: 15_000 });
    await expect.poll(() => held.length, { timeout: 15_000 }).toBe(1);
    for (const repository of Object.values(upstream)) addReleases(repository, ["v1.1.0"]);
    await resultOf("other").toBe("success");
    expect(held).toHaveLength(1);
    github.intercept = undefined;
    held[0]();
    await resultOf("tool").toBe("success");
    platform.close();
  });
});

describe("no change is lost", () => {
  it("when a round dies at any of its writes", async () => {
    const world = await start();
    await world.push("p", following(releaseOf("tool")), watching);
    const { put } = world.table;
    for (let allowed = 0, hasDied = true; hasDied; allowed++) {
      addReleases(world.upstream.tool, [`v2.${allowed}.0`]);
      let left = allowed;
      const isOfRound = ({ pk, sk }) => !pk.startsWith("lists#") && !(pk.startsWith("run#") && sk !== "run");
      world.table.put = (item, condition) =>
        isOfRound(item) && left-- <= 0
          ? Promise.reject(new BumplineError("unavailable", "the power is off"))
          : put(item, condition);
      await world.round().catch(() => {});
      await world.platform.idle();
      hasDied = left < 0;
      world.table.put = put;
      world.errors.length = 0;
      await world.restart();
      await world.round();
      await world.round();
      expect(await world.lastValue("p"), `after ${allowed} writes`).toBe(`v2.${allowed}.0`);
      expect(await world.round()).toEqual([]);
    }
  });

  it.each([
    [503, ["p"]],
    [404, []],
  ])("when a later step gets a %i, which is tried again only if it may pass", async (status, again) => {
    const { github, upstream, push, round } = await start();
    github.addRepository("acme/home", { files: { "app.yaml": "version: v1.0.0\n" } });
    const scms = { home: { kind: "github", spec: { owner: "acme", repository: "home", branch: "main" } } };
    const targets = { pin: { kind: "yaml", scmid: "home", spec: { file: "app.yaml", key: "$.version" } } };
    await push("p", manifest({ scms, sources: { release: releaseOf("tool") }, targets }), watching);
    addReleases(upstream.tool, ["v1.1.0"]);
    github.intercept = ({ path }) => (path.includes("/acme/tool/") ? undefined : { status, json: { message: "No" } });
    expect(await round()).toEqual(["p"]);
    github.intercept = undefined;
    expect([await round(), await round()]).toEqual([again, []]);
  });

  it("nor does a pipeline stay failed, when the service dies just before it stores the run's outcome", async () => {
    const world = await start();
    await world.push("p", following(releaseOf("tool")), watching);
    addReleases(world.upstream.tool, ["v1.1.0"]);
    const { put } = world.table;
    world.table.put = (item, condition) =>
      item.sk === "run" && item.data.includes('"finished"')
        ? Promise.reject(new BumplineError("unavailable", "the power is off"))
        : put(item, condition);
    await world.platform.watch();
    await world.platform.idle();
    world.table.put = put;
    world.errors.length = 0;
    await world.restart();
    expect([await world.round(), await world.round()]).toEqual([["p"], []]);
    expect((await world.get("/v1/pipelines/p/runs")).runs.map(({ result }) => result)).toEqual(["success", "failed"]);
  });

  it("when the service dies during the run", async () => {
    const gate = await startGate();
    const world = await start({ env: gate.env });
    await world.push("p", manifest({ sources: { ...gate.sources, release: releaseOf("tool") } }), watching);
    addReleases(world.upstream.tool, ["v1.1.0"]);
    await world.platform.watch();
    await expect.poll(gate.arrivals).toBe(1);
    await world.restart();
    gate.open();
    expect([await world.round(), await world.round()]).toEqual([["p"], []]);
    expect((await world.get("/v1/pipelines/p/runs")).runs.map(({ result }) => result)).toEqual(["success", "failed"]);
  });
});

it("scheduled runs share the lists of the last minute, and a run on request takes none that is older than it", async () => {
  const { github, upstream, push, run, platform, clock, get } = await start();
  for (let at = 0; at < 10; at++) {
    await push(`p${at}`, following(releaseOf("tool")), { secrets: watching.secrets, schedule: "rate(1 hour)" });
  }
  clock.ahead += 3_700_000;
  await platform.tick();
  await platform.idle();
  expect((await get("/v1/pipelines")).pipelines.map(({ lastRun }) => lastRun.result)).toEqual(
    Array(10).fill("success"),
  );
  expect(github.requests).toHaveLength(1);
  addReleases(upstream.tool, ["v1.1.0"]);
  expect((await run("p0")).steps.source.value).toBe("v1.1.0");
});

it("reads of github.com stay under its 900 a minute, and other services do not wait for them", async () => {
  const waits = [];
  const throttle = createThrottle({ now: () => 0, sleep: async (ms) => void waits.push(ms) });
  const read = (subject) => throttle({ subject, service: subject }, async () => {});
  for (let at = 0; at < 1000; at++) await read(`github.com/acme/${at}`);
  expect(1000 - waits.filter((ms) => ms > 60_000).length).toBe(780);
  waits.length = 0;
  await read("https://registry.npmjs.org/github.com/");
  expect(waits).toEqual([]);
});

it.each(["0", "-1", "5m", "1e3", "NaN", "99999999"])("refuses the interval %s by name", (given) => {
  expect(() => watchIntervalMs({ BUMPLINE_WATCH_INTERVAL: given })).toThrow("BUMPLINE_WATCH_INTERVAL must be");
});
