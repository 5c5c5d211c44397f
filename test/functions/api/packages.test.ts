import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { lookupHosts } from "../../../core/lookup/packages/hosts.ts";
import { packageIn } from "../../../core/lookup/packages/name.ts";
import { resolveTag } from "../../../functions/library/index.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addTags } from "../../stand-ins/github/reads.ts";
import { startGoProxy } from "../../stand-ins/go.ts";
import { helmIndex, startHelmRepository } from "../../stand-ins/helm.ts";
import { startMaven } from "../../stand-ins/maven.ts";
import { startNpm } from "../../stand-ins/npm.ts";
import { startRegistry } from "../../stand-ins/oci.ts";
import { startPypi } from "../../stand-ins/pypi.ts";
import { serve } from "../../stand-ins/serve.ts";
import { tempFolder } from "../../support/folders.ts";
import { appFor } from "../../support/service.ts";

const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString();
const AGES = { "1.9.0": 90, "1.10.0": 60, "2.0.0": 2, "3.0.0-rc.1": 1 };
const versions = (prefix = "") =>
  Object.fromEntries(Object.entries(AGES).map(([name, days]) => [prefix + name, daysAgo(days)]));
const hostOf = ({ url }) => new URL(url).host;

const servers = {};
let unlisted;
let get;
const start = (options = {}) =>
  appFor(servers.git, {
    ...options,
    env: { BUMPLINE_LOOKUP_HOSTS: Object.values(servers).map(hostOf).join(", "), ...options.env },
  });

beforeAll(async () => {
  Object.assign(servers, {
    docker: await startRegistry({ auth: "bearer", pageSize: 3 }),
    helm: await startHelmRepository(helmIndex({ tool: versions() })),
    npm: await startNpm({
      "@acme/tool": { latest: "2.0.0", versions: versions() },
      "@-acme/-": { latest: "2.0.0", versions: versions() },
      behind: { latest: "1.9.0", versions: versions() },
      ahead: { latest: "2.0.0", versions: { ...versions(), "4.0.0": daysAgo(50) } },
    }),
    pypi: await startPypi({
      tool: { latest: "2.0.0", versions: versions() },
      pulled: { latest: "2.0.0", versions: versions(), yanked: ["2.0.0"] },
    }),
    maven: await startMaven({
      "org.acme:tool": { versions: versions() },
      "org.acme:nightly": {
        latest: "2.0-SNAPSHOT",
        release: "1.9",
        versions: { "1.9": daysAgo(9), "2.0-SNAPSHOT": daysAgo(1) },
      },
    }),
    go: await startGoProxy({
      "example.com/Acme/tool": versions("v"),
      "example.com/old": { "v11.0.0+incompatible": daysAgo(900), "v0.32.0": daysAgo(9) },
      "example.com/early": { "v0.1.0-alpha.1": daysAgo(9), "v0.1.0-alpha.2": daysAgo(8) },
      "example.com/bare": { "v0.0.0-20240101000000-0123456789ab": daysAgo(9) },
    }),
    cargo: await serve(({ path }) => {
      const lines = Object.entries(versions()).map(([vers, pubtime]) =>
        JSON.stringify({ name: "tool", vers, pubtime }),
      );
      return path === "/to/ol/tool" ? { body: lines.join("\n") } : undefined;
    }),
    git: await startGitHub(),
  });
  for (const tag of [...Object.keys(AGES), "2.0", "2", "2.0.0-alpine", "latest", "sha-1a2b3c4"])
    servers.docker.push("acme/tool", tag);
  servers.docker.push("charts/tool", "1.0.0_build.1");
  addTags(servers.git.addRepository("acme/tool"), Object.keys(versions("v")));
  unlisted = await serve(() => ({ json: {} }));
  get = start();
});
afterEach(() => {
  for (const server of Object.values(servers)) server.intercept = undefined;
});
afterAll(() => Promise.all([...Object.values(servers), unlisted].map((server) => server.close())));

const NAMES = {
  docker: "acme/tool",
  helm: "tool",
  npm: "@acme/tool",
  pypi: "tool",
  maven: "org.acme:tool",
  go: "example.com/Acme/tool",
  cargo: "tool",
  git: "acme/tool",
};
/** An image's name holds its registry, and so does a repository's. */
function placeOf(type, name = NAMES[type]) {
  return type === "docker" || type === "git"
    ? { name: `${hostOf(servers[type])}/${name}`, registry: "" }
    : { name, registry: servers[type].url };
}
function pathOf(type, query = "", given = NAMES[type], base = "/v1/packages", suffix = "") {
  const { name, registry } = placeOf(type, given);
  return `${base}/${type}/${name}${suffix}?registry=${registry}&${query}`;
}
const answer = async (...args) => {
  const { status, json } = await get(pathOf(...args));
  return json.version ?? status;
};

describe.each(Object.keys(NAMES))("%s", (type) => {
  test("answers every filter and its badge from one fetch", async () => {
    const { json } = await get(pathOf(type, "explain"));
    expect(json).toMatchObject({ repository: `${type}:${placeOf(type).name}`, version: "2.0.0", stale: false });
    expect(json.sha === null).toBe(type !== "git");
    expect(json.explanation.runnersUp.map(({ version }) => version)).toContain("1.10.0");
    const before = servers[type].requests.length;
    for (const query of ["kind=semver&pattern=1.x", "regex=^v?1", "exclude=^v?2", "kind=regex&pattern=^v?1"]) {
      expect(await answer(type, query), query).toBe("1.10.0");
    }
    expect([await answer(type, "prefix=9"), await answer(type, "releases-only")]).toEqual([404, 400]);
    expect((await get(pathOf(type, "", undefined, "/badge/packages", ".json"))).json).toMatchObject({
      label: type,
      message: "v2.0.0",
    });
    expect(servers[type].requests.length).toBe(before);
  });

  test("holds back what is too new, or says that it has no dates", async () => {
    expect(await answer(type, "min-age=7d")).toBe(type === "docker" || type === "git" ? 400 : "1.10.0");
  });

  test("has no answer for a missing name", async () => {
    expect(await answer(type, "", `${NAMES[type]}x`)).toBe(404);
  });

  test("serves the last list while the registry is down, else an error", async () => {
    const own = start({ env: { BUMPLINE_CACHE_TTL: "0" } });
    await own(pathOf(type));
    servers[type].intercept = () => ({ status: 503 });
    expect((await own(pathOf(type))).json).toMatchObject({ version: "2.0.0", stale: true });
    expect((await start()(pathOf(type))).status).toBe(503);
  });

  test("gives the library the same answer, with no list of hosts", async () => {
    const { name, registry } = placeOf(type);
    expect((await resolveTag(`${type}:${name}`, { registry }, { env: {} })).version).toBe("2.0.0");
  });
});

test.each([
  ["npm", "behind", "", "1.9.0"],
  ["npm", "behind", "kind=latest", "1.9.0"],
  ["npm", "behind", "kind=stable", "2.0.0"],
  ["npm", "behind", "prefix=2", "2.0.0"],
  ["npm", "ahead", "min-age=7d", "1.10.0"],
  ["npm", "@acme%2Ftool", "", "2.0.0"],
  ["npm", "@-acme/-", "", "2.0.0"],
  ["pypi", "pulled", "", "1.10.0"],
  ["maven", "org.acme/tool", "", "2.0.0"],
  ["maven", "org.acme:nightly", "", "1.9"],
  ["go", "example.com/old", "", "0.32.0"],
  ["go", "example.com/early", "", "0.1.0-alpha.2"],
  ["go", "example.com/bare", "", "0.0.0-20240101000000-0123456789ab"],
])("%s:%s with %j gives %s", async (type, name, query, version) => {
  expect(await answer(type, query, name)).toBe(version);
});

test("a chart in an OCI registry gets its plus back", async () => {
  expect((await get(`/v1/packages/helm/tool?registry=oci://${servers.docker.host}/charts&format=text`)).text).toBe(
    "1.0.0+build.1",
  );
});

test.each([
  ["retract v2.0.0 // by accident", "v1.10.0"],
  ['retract (\r\n\t"v2.0.0" // (see v1.9.0)\r\n\t[v1.9.1, v1.99.0]\r\n)', "v1.9.0"],
  ["retract [v1.10.0,v2.0.0]\nrequire (\n\texample.com/retract v1.9.0\n)", "v1.9.0"],
  ["// retract v2.0.0\nretract [v2.0.1, v3.0.0]\nretract nonsense", "v2.0.0"],
  ["retract [v0.0.0, v9.0.0]", 404],
])("a Go module with %j gives %s", async (directives, tag) => {
  const body = `module example.com/Acme/tool\n\n${directives}\n`;
  servers.go.intercept = ({ path }) => (path.endsWith("/@v/v2.0.0.mod") ? { body } : undefined);
  const { status, json } = await start()(pathOf("go"));
  expect(json.tag ?? status).toBe(tag);
});

test.each(["sparse%2B", "sparse+"])("a registry written with %s is asked only as an index", async (mark) => {
  // As S3 answers for a missing file.
  servers.cargo.intercept = ({ path }) => (path === "/tool" ? { status: 403 } : undefined);
  const path = (url) => `/v1/packages/cargo/tool?registry=${mark}${url}/`;
  expect((await start()(path(servers.cargo.url))).json.tag).toBe("2.0.0");
  expect([(await get(path(unlisted.url))).status, unlisted.requests.length]).toEqual([400, 0]);
});

test("a date that could not be had is asked for again", async () => {
  const own = start();
  servers.maven.intercept = ({ path }) => (path.endsWith(".pom") ? { status: 503 } : undefined);
  expect((await own(pathOf("maven", "min-age=7d"))).status).toBe(503);
  servers.maven.intercept = undefined;
  expect((await own(pathOf("maven", "min-age=7d"))).json.tag).toBe("1.10.0");
});

describe("an anonymous caller", () => {
  const refused = async (path, own = get) => {
    const { status, json } = await own(path);
    expect([status, json.detail, unlisted.requests.length]).toEqual([
      400,
      expect.stringContaining("BUMPLINE_LOOKUP_HOSTS"),
      0,
    ]);
  };

  test("reaches no host that is not listed, even one that pipelines may", async () => {
    const own = start({ env: { BUMPLINE_ALLOWED_HOSTS: hostOf(unlisted) } });
    for (const type of Object.keys(NAMES))
      await refused(`/v1/packages/${type}/${NAMES[type]}?registry=${unlisted.url}`, own);
    for (const type of ["docker", "git"]) await refused(`/v1/packages/${type}/${hostOf(unlisted)}/acme/tool`, own);
    expect((await own(`/badge/packages/npm/tool.svg?registry=${unlisted.url}`)).text).toContain(
      "BUMPLINE_LOOKUP_HOSTS",
    );
  });

  test("is not led there by a redirect or a token server", async () => {
    servers.npm.intercept = () => ({ status: 302, headers: { location: unlisted.url } });
    await refused(pathOf("npm"), start());
    servers.docker.intercept = () => ({
      status: 401,
      headers: { "www-authenticate": `Bearer realm="${unlisted.url}/token"` },
    });
    await refused(pathOf("docker"), start());
  });

  test("never borrows the operator's logins, and its own token goes nowhere", async () => {
    const registry = await startRegistry({ auth: "basic", login: "operator:secret" });
    registry.push("acme/tool", "1.0.0");
    const config = JSON.stringify({ auths: { [registry.host]: { username: "operator", password: "secret" } } });
    const env = { DOCKER_CONFIG: tempFolder({ "config.json": config }), BUMPLINE_LOOKUP_HOSTS: registry.host };
    const { status } = await start({ env })(`/v1/packages/docker/${registry.host}/acme/tool`, {
      authorization: "Bearer mine",
    });
    expect([status, registry.requests.filter(({ headers }) => headers.authorization)]).toEqual([404, []]);
    expect((await resolveTag(`docker:${registry.host}/acme/tool`, {}, { env })).tag).toBe("1.0.0");
    await registry.close();
    expect((await get(`/v1/packages/npm/tool?registry=http://a:b@${hostOf(servers.npm)}`)).json.parameter).toBe(
      "registry",
    );
  });

  test.each([
    ["https://registry.npmjs.org", true],
    ["https://grafana.github.io/helm-charts", true],
    ["https://Mirror.example:8443", true],
    ["http://any.example:81", true],
    ["https://mirror.example", false],
    ["http://registry.npmjs.org", false],
    ["https://registry.npmjs.org:8443", false],
    ["https://registry.npmjs.org.example", false],
    ["https://notgithub.io", false],
  ])("may name %s: %s", (url, isAllowed) => {
    const check = () =>
      lookupHosts({ BUMPLINE_LOOKUP_HOSTS: "mirror.example:8443,ANY.example" }).checkRegistry(new URL(url));
    if (isAllowed) expect(check).not.toThrow();
    else expect(check).toThrow("BUMPLINE_LOOKUP_HOSTS");
  });
});

test.each([
  "npm:../x",
  "npm:a?b",
  "npm:",
  "go:a/../b",
  "maven:tool",
  "docker:nginx:1.27",
  "git:a@b/c",
  "helm:redis",
  `pypi:${"a".repeat(400)}`,
])("%s is no package", (target) => {
  expect(() => packageIn(target)).toThrow(/^(name|registry): /);
});

test.each(["git://example.com/a", "git@example.com:a/b", "acme/tool", "host:path"])("%s is left to git", (target) => {
  expect(packageIn(target)).toBeUndefined();
});

test("the library follows the user's ~/.npmrc and GOPROXY", async () => {
  const env = {
    HOME: tempFolder({ ".npmrc": `@acme:registry=${servers.npm.url}\n` }),
    GOPROXY: `${servers.go.url},direct`,
  };
  expect((await resolveTag("npm:@acme/tool", {}, { env })).tag).toBe("2.0.0");
  expect((await resolveTag("go:example.com/Acme/tool", {}, { env })).tag).toBe("v2.0.0");
});
