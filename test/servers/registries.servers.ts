/** Every kind that looks a version up in a registry or on a web server, directly and through the proxy. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { startAdoptium } from "../stand-ins/adoptium.ts";
import { startTerraformRegistry } from "../stand-ins/terraform.ts";
import {
  createAuthority,
  forFile,
  LOGIN,
  startImageRegistry,
  startNginx,
  startNpmRegistry,
  startProxy,
  startPythonIndex,
} from "./start/index.ts";
import { mavenMetadata, run } from "./support.ts";
import { NODE_24 } from "./tools.ts";

const authority = createAuthority();
const [images, open, npm, python, proxy, adoptium, terraform] = await Promise.all(
  [
    startImageRegistry({ authority, auth: "basic" }),
    startImageRegistry({ auth: "token" }),
    startNpmRegistry(),
    startPythonIndex({ isPrivate: true }),
    startProxy(),
    // These two have no server to install, so nginx stands in front of their stand-ins.
    startAdoptium({ releases: [{ name: "jdk-21.0.4+7", platforms: ["linux/x64"] }], lts: [21], features: [21] }),
    startTerraformRegistry({ "acme/tool": ["1.0.0", "1.1.0"], "acme/net/aws": ["2.9.0", "2.10.0"] }),
  ].map(forFile),
);
const locations = () => `
  location /npm/ { proxy_pass ${npm.url}/; }
  location /pypi/ { proxy_pass ${python.url}/; }
  location /v3/ { proxy_pass ${adoptium.url}; }
  location ~ ^/(.well-known|v1|files)/ { proxy_pass ${terraform.url}; proxy_set_header X-Forwarded-Host $http_host; }
  location /v2/ {
    if ($http_authorization = "") { add_header WWW-Authenticate 'Basic realm="front"' always; return 401; }
    return 307 ${open.url}$request_uri;
  }`;
const web = await forFile(startNginx({ authority, locations }));

await images.pushImage("team/app", "1.9.0");
const newest = await images.pushImage("team/app", "1.10.0", ["amd64", "arm64"]);
await open.pushImage("team/app", "2.0.0");
const chart = await images.pushBlob("charts/app", "application/vnd.cncf.helm.config.v1+json", '{"name":"app"}');
for (const tag of ["0.9.0", "0.10.0_build1"])
  await images.pushManifest("charts/app", tag, { config: chart, layers: [] });
await Promise.all([npm.publish("tool", "3.1.0"), npm.publish("@private/tool", "4.2.0")]);
for (const version of ["5.9", "5.10", "6.0rc1"]) python.publish("my_tool", version);
web.add({
  "private/charts/index.yaml": "apiVersion: v1\nentries:\n  app:\n  - version: 7.1.0\n  - version: 7.0.0\n",
  "private/maven/org/acme/tool/maven-metadata.xml": mavenMetadata("8.0", "8.1"),
  "maven/org/jenkins-ci/main/jenkins-war/maven-metadata.xml": mavenMetadata("2.462.3", "2.480"),
  "crates/to/ol/tool": '{"vers":"2.0.0"}\n{"vers":"2.1.0","yanked":true}\n',
  "dl/index.html": '[{"version":"go1.24rc1","stable":false},{"version":"go1.23.2","stable":true}]',
  "go/corp.test/tool/@v/list": "v0.9.0\nv0.11.0\n",
  "version.txt": "9.0.0",
  "version.json": '{"version":"9.1.0"}',
});

const userinfo = `${LOGIN.username}:${encodeURIComponent(LOGIN.password)}@`;
const base64 = (text) => Buffer.from(text).toString("base64");
const semver = { versionfilter: { kind: "semver" } };
const step = (kind, spec) => ({ kind, spec });
const check = (kind, spec) => ({ kind, spec, disablesourceinput: true });

describe.each([
  ["directly", "127.0.0.1", {}, process.execPath],
  ["through the proxy", "registry.corp.test", proxy.env, process.execPath],
  ["through the proxy on Node 24", "registry.corp.test", proxy.env, NODE_24],
])("%s", (_way, host, proxyEnv, node) => {
  const options = { env: { ...proxyEnv, SSL_CERT_FILE: authority.file }, node: [node] };
  const site = `https://${host}:${web.port}`;
  const withLogin = `https://${userinfo}${host}:${web.port}`;
  const image = { image: `${host}:${images.port}/team/app`, ...LOGIN };
  const provider = `${host}:${web.port}/acme/tool`;

  it("sources find their versions, and conditions tell what exists", async () => {
    const charts = { url: `${site}/private/charts`, name: "app", ...LOGIN };
    const pushedCharts = { ...charts, url: `oci://${host}:${images.port}/charts` };
    const artifact = { repository: `${withLogin}/private/maven`, groupid: "org.acme", artifactid: "tool" };
    const project = { url: `${withLogin}/pypi/simple`, name: "My.Tool" };
    const crate = { registry: { url: `sparse+${site}/crates` }, package: "tool" };
    const sources = {
      image: step("dockerimage", { ...image, ...semver }),
      digest: step("dockerdigest", { ...image, tag: "1.10.0", architecture: "arm64" }),
      pushedChart: step("helmchart", { ...pushedCharts, versionfilter: { kind: "semver", pattern: "*" } }),
      chart: step("helmchart", charts),
      redirectedChart: step("helmchart", { ...charts, url: `http://${host}:${web.plainPort}/to-https/private/charts` }),
      npm: step("npm", { url: `${site}/npm`, name: "tool" }),
      plainNpm: step("npm", { url: `http://${host}:${npm.port}`, name: "tool" }),
      pypi: step("pypi", project),
      maven: step("maven", artifact),
      go: step("golang/module", { proxy: `${site}/go`, module: "corp.test/tool" }),
      golang: step("golang", { url: `${site}/dl` }),
      jenkins: step("jenkins", { url: `${site}/maven` }),
      temurin: step("temurin", { url: `${site}/v3` }),
      crate: step("cargopackage", crate),
      provider: step("terraform/registry", { type: "provider", rawstring: provider }),
      module: step("terraform/registry", { type: "module", rawstring: `${host}:${web.port}/acme/net/aws` }),
      file: step("file", { file: `${site}/version.txt` }),
      http: step("http", { url: `${site}/version.txt` }),
      json: step("json", { file: `${site}/version.json`, key: "version" }),
    };
    const conditions = {
      hasImage: check("dockerimage", { ...image, tag: "1.10.0", architecture: "arm64" }),
      lacksImage: check("dockerimage", { ...image, tag: "1.9.0", architecture: "arm64" }),
      hasChart: check("helmchart", { ...pushedCharts, version: "0.10.0+build1" }),
      lacksNpm: check("npm", { url: `${site}/npm`, name: "tool", version: "3.2.0" }),
      hasPypi: check("pypi", { ...project, version: "5.9" }),
      hasMaven: check("maven", { ...artifact, version: "8.0" }),
      lacksCrate: check("cargopackage", { ...crate, version: "2.1.0" }),
      lacksPage: check("http", { url: `${site}/missing.txt` }),
    };
    const before = proxy.targets.length;
    expect((await run({ sources, conditions }, options)).values).toEqual({
      ...{ image: "1.10.0", digest: `1.10.0@${newest.arm64}`, pushedChart: "0.10.0+build1" },
      ...{ chart: "7.1.0", redirectedChart: "7.1.0", npm: "3.1.0", plainNpm: "3.1.0", pypi: "5.10", maven: "8.1" },
      ...{ go: "v0.11.0", golang: "1.23.2", jenkins: "2.462.3", temurin: "jdk-21.0.4+7", crate: "2.0.0" },
      ...{ provider: "1.1.0", module: "2.10.0", file: "9.0.0", http: "9.0.0", json: "9.1.0" },
      ...{ hasImage: "success", hasChart: "success", hasPypi: "success", hasMaven: "success" },
      ...{ lacksImage: "skipped", lacksNpm: "skipped", lacksCrate: "skipped", lacksPage: "skipped" },
    });
    expect(proxy.targets.length > before).toBe(host !== "127.0.0.1");
  });

  it("a Terraform lock file gets the checksums of a downloaded provider", async () => {
    const file = ".terraform.lock.hcl";
    const files = { [file]: `provider "${provider}" {\n  version = "1.0.0"\n  hashes = [\n  ]\n}\n` };
    const lock = check("terraform/lock", { file, provider, platforms: ["linux_amd64"], value: "1.1.0" });
    const { values, cwd } = await run({ targets: { lock } }, { ...options, mode: "apply", files });
    expect(values).toEqual({ lock: "changed" });
    expect(readFileSync(join(cwd, file), "utf8")).toMatch(/"1\.1\.0".*"h1:.*"zh:/s);
  });

  it("a server's own refusal is not blamed on the way there", async () => {
    const sources = {
      image: step("dockerimage", { ...image, password: "not-hers" }),
      npm: step("npm", { url: `http://${host}:${npm.port}`, name: "@private/tool" }),
    };
    const { values } = await run({ sources }, options);
    expect(values.image).toContain("the credentials are wrong");
    expect(values.npm).toMatch(/answered HTTP 401/);
    expect(JSON.stringify(values)).not.toContain("proxy");
  });
});

it.each([
  ["_auth", `_auth=${base64(`${LOGIN.username}:${LOGIN.password}`)}`],
  ["username and _password", `username=${LOGIN.username}\n_password="${base64(LOGIN.password)}"`],
])("an .npmrc with %s serves as it serves npm", async (_form, lines) => {
  const npmrc = `@private:registry=${npm.url}/\n${lines.replace(/^/gm, `//127.0.0.1:${npm.port}/:`)}\n`;
  const [ours, theirs] = await Promise.all([
    run({ sources: { tool: step("npm", { name: "@private/tool" }) } }, { files: { ".npmrc": npmrc } }),
    npm.npm(["view", "@private/tool", "version"], npmrc),
  ]);
  expect([ours.values.tool, theirs.stdout.trim()]).toEqual(["4.2.0", "4.2.0"]);
});

it("a registry on localhost may have TLS or not", async () => {
  const sources = {
    secure: step("dockerimage", { image: `localhost:${images.port}/team/app`, ...LOGIN, ...semver }),
    plain: step("dockerimage", { image: `localhost:${open.port}/team/app` }),
  };
  const trusting = await run({ sources }, { env: { SSL_CERT_FILE: authority.file } });
  expect(trusting.values).toEqual({ secure: "1.10.0", plain: "2.0.0" });
  expect((await run({ sources })).values.secure).toContain("SSL_CERT_FILE");
});

// https://github.com/google/go-containerregistry/issues/2360
it("a redirect to another registry is followed with that one's own token, and without the first one's login", async () => {
  const image = { image: `127.0.0.1:${web.plainPort}/team/app`, ...LOGIN };
  const from = open.tokens.requests.length;
  const { values } = await run({
    sources: { tag: step("dockerimage", image) },
    conditions: { has: check("dockerimage", { ...image, tag: "2.0.0", architecture: "amd64" }) },
  });
  expect(values).toEqual({ tag: "2.0.0", has: "success" });
  expect(open.tokens.requests.slice(from).map(({ headers }) => headers.authorization)).toEqual([undefined]);
});
