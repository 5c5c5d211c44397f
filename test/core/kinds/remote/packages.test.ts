import { describe, expect, test } from "vitest";
import { startAdoptium } from "../../../stand-ins/adoptium.ts";
import { startGoDownloads, startGoProxy } from "../../../stand-ins/go.ts";
import { startMaven } from "../../../stand-ins/maven.ts";
import { startNpm } from "../../../stand-ins/npm.ts";
import { startPypi } from "../../../stand-ins/pypi.ts";
import { serve } from "../../../stand-ins/serve.ts";
import { daysAgo, routed, settings, started, stepsOf } from "./support.ts";

const week = { age: { minimum: "7d" } };
const filter = (kind, pattern) => ({ versionfilter: { kind, pattern } });
const dated = (days) => Object.fromEntries(Object.entries(days).map(([name, ago]) => [name, ago && daysAgo(ago)]));

/** Each has 1.9.0 (old), 1.10.0 (a month old) and 1.11.0 (a day old), at its public address. */
const spelled = (prefix = "") => dated({ [`${prefix}1.9.0`]: 90, [`${prefix}1.10.0`]: 30, [`${prefix}1.11.0`]: 1 });
const thing = { latest: "1.11.0", versions: spelled() };
const services = [
  ["npm", "https://registry.npmjs.org", () => startNpm({ a: thing }), { name: "a" }, ""],
  ["pypi", "https://pypi.org", () => startPypi({ a: thing }), { name: "a" }, ""],
  ["maven", "https://repo1.maven.org", () => startMaven({ "o.g:a": thing }), { groupid: "o.g", artifactid: "a" }, ""],
  ["jenkins", "https://repo.jenkins-ci.org", () => startMaven({ "org.jenkins-ci.main:jenkins-war": thing }), {}, ""],
  ["golang", "https://go.dev", () => startGoDownloads(spelled("go")), {}, ""],
  [
    "golang/module",
    "https://proxy.golang.org",
    () => startGoProxy({ "x.io/A": spelled("v") }),
    { module: "x.io/A" },
    "v",
  ],
];

describe.each(services)("%s, like the others,", (kind, origin, start, spec, v) => {
  async function setUp() {
    const server = await started(start());
    return { server, ...stepsOf(kind, spec, { http: routed({ [origin]: server }) }) };
  }

  test("gives the latest version within the age limits", async () => {
    const { value, source } = await setUp();
    expect(await value({})).toBe(`${v}1.11.0`);
    expect(await value(week)).toBe(`${v}1.10.0`);
    expect(await value({ ...week, ...filter("semver") })).toBe(`${v}1.10.0`);
    expect(await value(filter("stable"))).toBe(`${v}1.11.0`);
    expect(await value({ ...week, ...filter("stable") })).toBe(`${v}1.10.0`);
    expect((await source({ age: { minimum: "1y" } })).heldBack).toContain("1.11.0 is held back");
  });

  test("checks a version", async () => {
    const { met } = await setUp();
    expect(await met({}, { input: `${v}1.10.0` })).toBe(true);
    expect(await met({ version: `${v}1.12.0` }, { input: `${v}1.10.0` })).toBe(false);
    expect(await met({ version: `${v}1.11.0`, ...week })).toBe(false);
    await expect(met({})).rejects.toThrow("version: is needed");
  });

  test.each([
    [{ status: 503 }, "unavailable"],
    [{ status: 429 }, "rate-limited"],
    [{ status: 403 }, "denied"],
    [{ body: "<html><p>Sign in</p></html>" }, "bad-reply"],
    [{ json: { error: "x" } }, "bad-reply"],
    [{ body: "" }, "bad-reply"],
  ])("fails on %j", async (reply, fault) => {
    const { server, value, met } = await setUp();
    server.intercept = () => reply;
    await expect(value({})).rejects.toMatchObject({ fault });
    await expect(met({ version: `${v}1.9.0` })).rejects.toMatchObject({ fault });
  });
});

describe("npm", () => {
  const versions = dated({ "1.0.0": 90, "1.1.0-rc.1": 60, "1.1.0": 2, "2.0.0": 30, "0.9.0": null });

  test("latest is the tag, and only a lower release stands in for it", async () => {
    const { url } = await started(startNpm({ a: { latest: "1.1.0", versions } }));
    const { value, source, met } = stepsOf("npm", { name: "a", url });
    expect(await value({})).toBe("1.1.0");
    expect(await value(week)).toBe("1.0.0");
    expect(await met({ name: "unpublished", version: "1.0.0" })).toBe(false);
    expect(await value(filter("semver"))).toBe("2.0.0");
    expect((await source(filter("", "^1"))).warnings).toEqual([expect.stringContaining("no effect")]);
    await expect(value({ ...week, ...filter("semver", "<1") })).rejects.toThrow("0.9.0 has no release date");
    await expect(value({ ...week, ...filter("semver", ">5") })).rejects.toMatchObject({ fault: "not-found" });
  });

  test.each(["/@s/a", "/@s%2Fa"])("finds a scoped package on a registry that knows only %s", async (known) => {
    const registry = await started(startNpm({ "@s/a": { latest: "1.0.0", versions } }));
    registry.intercept = ({ path }) => (path === known ? undefined : { status: 404 });
    expect(await stepsOf("npm", { name: "@s/a", url: registry.url }).value({})).toBe("1.0.0");
  });

  test("a scope's registry gets its own token, and no other", async () => {
    const scoped = await started(startNpm({ "@s/a": { latest: "1.0.0", versions } }, { token: "scoped" }));
    const npmrc = `; note\r\n@s:registry=${scoped.url}/\r\n${scoped.url.slice(5)}/:_authToken="\${T}"\r\n`;
    const { value } = stepsOf("npm", { name: "@s/a", registrytoken: "public" }, { env: { T: "scoped" } });
    expect(await value({}, { readSettings: settings({ "~/.npmrc": npmrc }) })).toBe("1.0.0");
    await expect(value({}, { readSettings: settings({ "~/.npmrc": `@s:registry=${scoped.url}` }) })).rejects.toThrow(
      "401",
    );
    expect(scoped.requests.at(-1).headers.authorization).toBeUndefined();
  });
});

test("pypi leaves out what is yanked or empty, and speaks both version schemes", async () => {
  const versions = dated({
    "1.9": 90,
    "1.10": 60,
    "1.10.post1": 50,
    "1.11": 40,
    "1.12": null,
    "2.0rc1": 9,
    "2.1.dev1": 8,
  });
  const { url } = await started(startPypi({ a: { latest: "1.11", versions, yanked: ["1.11"] } }));
  const { value, met } = stepsOf("pypi", { name: "a", url });
  await expect(value({})).rejects.toThrow("1.11 is yanked");
  expect(await value(filter("pep440"))).toBe("1.10.post1");
  expect(await value(filter("pep440", "<1.10"))).toBe("1.9");
  expect(await value(filter("semver"))).toBe("1.10.post1");
  expect(await value(filter("semver", ">=1.0.0-0"))).toBe("2.0rc1");
  const found = ["2.0rc1", "2.0.0-rc.1", "1.11", "1.12"].map((version) => met({ version }));
  expect(await Promise.all(found)).toEqual([true, true, false, false]);
});

describe("pypi's simple API", () => {
  const files = [
    { filename: "My-Tool-1.9.tar.gz", "upload-time": daysAgo(90) },
    { filename: "my_tool-1.10-1-py3-none-any.whl", "upload-time": daysAgo(1) },
    { filename: "my_tool-1.11.tar.gz", yanked: "broken" },
    { filename: "my_tool-2.0rc1.zip" },
  ];
  const link = ({ filename, yanked }) =>
    `<a href="/f/${filename}" data-requires-python=">=3.8"${yanked ? ' data-yanked=""' : ""}>\n${filename}</a>`;
  const pages = {
    json: { json: { files }, headers: { "content-type": "application/vnd.pypi.simple.v1+json" } },
    html: { body: files.map(link).join("<br>") },
  };
  const start = (page, older) => started(serve(({ path }) => (path === "/simple/my-tool/" ? page : older)));

  test.each(["json", "html"])("stands in, as %s, on an index without the JSON API", async (form) => {
    const { url } = await start(pages[form]);
    const { value, met } = stepsOf("pypi", { name: "My.Tool", url });
    expect([await value({}), await value({ url: `${url}/simple/` })]).toEqual(["1.10", "1.10"]);
    expect(await value(filter("pep440", "<1.10"))).toBe("1.9");
    expect([await met({ version: "2.0rc1" }), await met({ version: "1.11" })]).toEqual([true, false]);
    expect(await met({ name: "missing", version: "1.9" })).toBe(false);
  });

  test("gives the releases and dates that the JSON API has dropped", async () => {
    const { url } = await start(pages.json, { json: { info: { version: "1.10" } } });
    expect(await stepsOf("pypi", { name: "my-tool", url }).value(week)).toBe("1.9");
  });

  test("a page that asks to sign in is no empty project", async () => {
    const { url } = await start({ body: '<a href="/login">Sign in</a>' });
    const { met } = stepsOf("pypi", { name: "my-tool", url });
    await expect(met({ version: "1.9" })).rejects.toMatchObject({ fault: "bad-reply" });
  });
});

test("maven needs neither <latest> and <release> nor HEAD, but does not take 1970 for a date", async () => {
  const server = await started(startMaven({ "o.g:a": { versions: { "1.0": new Date(0), ...spelled() } } }));
  server.intercept = ({ method }) => (method === "HEAD" ? { status: 405 } : undefined);
  const { value } = stepsOf("maven", { repository: server.url, groupid: "o.g", artifactid: "a" });
  expect([await value({}), await value(week)]).toEqual(["1.11.0", "1.10.0"]);
  await expect(value({ age: { minimum: "1y" } })).rejects.toThrow("1.0 has no release date");
});

test("maven moves on to the next repository only when one lacks the artifact", async () => {
  const first = await started(startMaven({}));
  const central = await started(startMaven({ "o.g:a": { release: "1.10.0", versions: spelled() } }));
  const http = routed({ "https://repo1.maven.org": central });
  const { value, met } = stepsOf("maven", { groupid: "o.g", artifactid: "a" }, { http });
  expect(await value({ repositories: [first.url] })).toBe("1.10.0");
  expect(await met({ repositories: [first.url], version: "1.9.0" })).toBe(true);
  await expect(value({ url: first.url, repository: "a/b" })).rejects.toThrow("/a/b/o/g/a/maven-metadata.xml");
  first.intercept = () => ({ status: 500 });
  await expect(value({ repositories: [first.url] })).rejects.toThrow("500");
});

test("maven's semver filter takes a version with a qualifier, unless its pattern says otherwise", async () => {
  const { url } = await started(startMaven({ "o.g:a": { versions: dated({ "23.0": 9, "33.1-jre": 2, "9.0": 1 }) } }));
  const { value } = stepsOf("maven", { repository: url, groupid: "o.g", artifactid: "a" });
  expect(await value(filter("semver"))).toBe("33.1-jre");
  expect(await value(filter("semver", "*"))).toBe("23.0");
});

test("jenkins keeps its two lines apart", async () => {
  const versions = dated({ "2.99": 9, "2.479.3": 9, "2.500": 9, "2.60.3": 9, "2.501-rc1": 9 });
  const { url } = await started(startMaven({ "org.jenkins-ci.main:jenkins-war": { latest: "2.60.3", versions } }));
  const { value, met } = stepsOf("jenkins", { url });
  expect([await value({}), await value({ release: "weekly" })]).toEqual(["2.479.3", "2.500"]);
  await expect(met({ version: "2.500" })).rejects.toThrow("not a stable version");
});

test("golang gives three numbers and no prereleases", async () => {
  const { url } = await started(startGoDownloads(dated({ "go1.21rc1": 9, "go1.20": 30, "go1.9.7": 90 })));
  const { value } = stepsOf("golang", { url: `${url}/dl` });
  expect([await value(week), await value(filter("latest"))]).toEqual(["1.20.0", "1.20.0"]);
});

describe("golang/module", () => {
  test("follows GOPROXY's rules, and gives a module without tags its pseudo-version", async () => {
    const pseudo = "v0.0.0-20240101000000-abcdefabcdef";
    const first = await started(startGoProxy({}));
    const second = await started(startGoProxy({ "x.io/a": dated({ [pseudo]: 3 }) }));
    const { value, source } = stepsOf(
      "golang/module",
      { module: "x.io/a" },
      { env: { GOPROXY: `${first.url},${second.url},direct` } },
    );
    expect(await value({})).toBe(pseudo);
    expect(await source(week)).toHaveProperty("heldBack");
    first.intercept = () => ({ status: 500 });
    await expect(value({})).rejects.toThrow("500");
    expect(await value({ proxy: `${first.url}|${second.url}` })).toBe(pseudo);
    await expect(value({ proxy: "direct" })).rejects.toThrow("must name an http or https module proxy");
  });

  test("stays with the first proxy that has the module, and leaves out listed pseudo-versions", async () => {
    const first = await started(serve(() => ({ body: "v1.0.0\r\nv1.0.1-0.20240101000000-abcdefabcdef\r\n" })));
    const second = await started(startGoProxy({ "x.io/a": dated({ "v2.0.0": 3 }) }));
    const { value } = stepsOf("golang/module", { module: "x.io/a", proxy: `${first.url},${second.url}` });
    expect(await value(filter("semver", ">=0.0.0-0"))).toBe("v1.0.0");
    await expect(value(filter("semver", ">=2"))).rejects.toThrow("no version passes");
    expect(second.requests).toEqual([]);
  });

  test("dates only the versions that could win", async () => {
    const versions = Array.from({ length: 40 }, (_, at) => [`v1.${at}.0`, daysAgo(40 - at)]);
    const proxy = await started(startGoProxy({ "x.io/a": Object.fromEntries(versions) }));
    const { value } = stepsOf("golang/module", { module: "x.io/a", proxy: proxy.url });
    expect(await value({ age: { minimum: "2d" } })).toBe("v1.38.0");
    expect(proxy.requests).toHaveLength(3);
    expect(await value({ age: { minimum: "30d" } })).toBe("v1.10.0");
  });
});

test("temurin finds releases, their files and their platforms", async () => {
  const releases = [
    { name: "jdk-23.0.1+11", date: daysAgo(9), platforms: ["linux/x64"] },
    { name: "jdk-21.0.10+7", date: daysAgo(1), platforms: ["linux/x64"] },
    { name: "jdk-21.0.4+7", date: daysAgo(90), platforms: ["linux/x64", "windows/x64"] },
  ];
  const api = await started(startAdoptium({ releases, lts: [17, 21, 25], features: [17, 21, 23] }));
  const { value, met } = stepsOf("temurin", {}, { http: routed({ "https://api.adoptium.net": api }) });
  expect(await value({})).toBe("jdk-21.0.10+7");
  expect(await value({ releaseline: "feature" })).toBe("jdk-23.0.1+11");
  expect(await value({ featureversion: 21, ...week })).toBe("jdk-21.0.4+7");
  expect(await value({ specificversion: "21.0.4", result: "checksum_url" })).toMatch(
    /checksum\/jdk-21.0.4\+7_linux_x64_jdk$/,
  );
  const platforms = ["linux/x64", "windows/x64"];
  expect(await met({ platforms }, { input: "21.0.4+7" })).toBe(true);
  expect(await met({ platforms }, { input: "21.0.10+7" })).toBe(false);
  await expect(met({ architecture: "amd64" })).rejects.toThrow('does not know "amd64"');
  await expect(value({ featureversion: 9 })).rejects.toMatchObject({ fault: "not-found" });
});

test("temurin reads further pages only for age, and passes the API's reason on", async () => {
  const releases = Array.from({ length: 40 }, (_, at) => ({
    name: `jdk-21.0.${40 - at}+1`,
    date: daysAgo(at),
    platforms: ["linux/x64"],
  }));
  const api = await started(startAdoptium({ releases, lts: [21], features: [21] }));
  const { value } = stepsOf("temurin", { url: `${api.url}/v3` });
  expect(await value({ featureversion: 21 })).toBe("jdk-21.0.40+1");
  expect(api.requests).toHaveLength(1);
  expect(await value({ age: { minimum: "30d" } })).toBe("jdk-21.0.10+1");
  await expect(value({ specificversion: "newest" })).rejects.toThrow("HTTP 400 (Failed to parse version)");
});

describe("http", () => {
  async function setUp() {
    const server = await started(
      serve(({ path, method, body, headers }) => {
        if (path === "/") return { body: `${method} ${body}${headers["x-api-key"] ?? ""}\n` };
        return { status: Number(path.slice(1)), headers: { location: "/" } };
      }),
    );
    return { at: (path) => ({ url: `${server.url}/${path}` }), ...stepsOf("http", {}) };
  }

  test("a source gives the body or a header", async () => {
    const { at, value } = await setUp();
    expect(await value(at(302))).toBe("GET \n");
    expect(await value({ ...at(302), returnresponseheader: "Location" })).toBe("/");
    expect(await value({ ...at(""), returnresponseheader: "constructor" })).toBe("");
    const hidden = [];
    const request = { verb: "POST", body: "b", headers: { "X-Api-Key": "k" } };
    expect(await value({ ...at(""), request }, { hide: (text) => hidden.push(text) })).toBe("POST bk\n");
    expect(hidden).toEqual(["k"]);
    await expect(value({ ...at(""), request: { verb: "PUT" } })).rejects.toThrow("request.body");
    await expect(value(at(404))).rejects.toThrow("404");
  });

  test("a condition checks the status and headers", async () => {
    const { at, met } = await setUp();
    expect(await Promise.all([200, 302, 401, 404].map((status) => met(at(status))))).toEqual([
      true,
      true,
      false,
      false,
    ]);
    await expect(met(at(500))).rejects.toThrow("500");
    expect(await met({ ...at(302), responseasserts: { statuscode: 302, headers: { Location: "/" } } })).toBe(true);
    expect(await met({ ...at(302), responseasserts: { headers: { Location: "/x" } } })).toBe(false);
    expect(await met({ ...at(500), responseasserts: { statuscode: 200 } })).toBe(false);
  });
});
