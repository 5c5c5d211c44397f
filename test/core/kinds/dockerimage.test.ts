import { chmodSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { BumplineError } from "../../../core/base/errors.ts";
import { withGetCache } from "../../../core/clients/http/retry.ts";
import { parseRepository } from "../../../core/clients/oci/reference.ts";
import { startRegistry } from "../../stand-ins/oci.ts";
import { serve } from "../../stand-ins/serve.ts";
import { tempFolder } from "../../support/folders.ts";
import { runManifests } from "../../support/manifests.ts";
import { routed, settings, started, stepsOf } from "./remote/support.ts";

const semver = { versionfilter: { kind: "semver" } };
const login = { username: "ann", password: "pass:word" };

async function setUp(options) {
  const registry = await started(startRegistry(options));
  for (const tag of ["1.2.0", "1.9.0", "1.9.0-alpine", "latest"]) registry.push("team/app", tag);
  const pushed = registry.push("team/app", "1.10.0", ["linux/amd64", "linux/arm64", "linux/arm/v7"]);
  const image = `${registry.host}/team/app`;
  return {
    registry,
    pushed,
    image,
    tags: stepsOf("dockerimage", { image }),
    digests: stepsOf("dockerdigest", { image }),
  };
}

test.each([
  ["alpine", "index.docker.io", "library/alpine"],
  ["docker.io/alpine", "index.docker.io", "library/alpine"],
  ["jenkins/jenkins", "index.docker.io", "jenkins/jenkins"],
  ["GHCR.io/a/b/c", "ghcr.io", "a/b/c"],
  ["localhost:5000/app", "localhost:5000", "app"],
])("reads the image name %s", (image, host, path) => expect(parseRepository(image)).toEqual({ host, path }));

test.each(["alpine:3", "https://ghcr.io/a", "ghcr.io/../a", "Alpine", "a//b", "a?b"])("refuses the name %s", (image) =>
  expect(() => parseRepository(image)).toThrow("is not a repository"),
);

test("a login in an image's name is refused without being shown", () =>
  expect(() => parseRepository("ann:hunter/2@ghcr.io/a")).toThrow('"***@ghcr.io/a" is not a repository'));

describe("dockerimage", () => {
  test("reads on after a full page that has no link", async () => {
    const { registry, tags } = await setUp({ links: false });
    for (let at = 0; at < 1500; at++) registry.push("team/app", `0.${at}.0`);
    expect(await tags.value(semver)).toBe("1.10.0");
    // A registry that refuses `last`, or ignores it, has given all that it has.
    const full = { json: { tags: Array.from({ length: 1000 }, (_, at) => `0.${at}.0`) } };
    for (const second of [{ status: 405 }, full]) {
      registry.intercept = ({ path, query }) =>
        path.endsWith("/list") ? (query.has("last") ? second : full) : undefined;
      expect(await tags.value(semver)).toBe("0.999.0");
    }
  });

  test.each([401, 405])("asks with GET where HEAD is answered with %i", async (status) => {
    const { registry, tags } = await setUp();
    registry.intercept = ({ method }) => (method === "HEAD" ? { status } : undefined);
    expect([await tags.met({ tag: "1.2.0" }), await tags.met({ tag: "7" })]).toEqual([true, false]);
  });

  test.each([
    ["192.168.1.5:5000", "EPROTO", "http"],
    ["registry.local", "ECONNREFUSED", "http"],
    ["192.168.1.5:5000", "DEPTH_ZERO_SELF_SIGNED_CERT", "https"],
    ["registry.example", "EPROTO", "https"],
    ["10.0.0.1.example", "EPROTO", "https"],
  ])("%s, where TLS gives %s, is asked over %s", async (host, code, scheme) => {
    // No connection is opened.
    const http = async ({ url }) => {
      if (url.startsWith("http:")) return { url, status: 200, headers: {}, body: Buffer.alloc(0) };
      throw new BumplineError("unavailable", "https", { cause: Object.assign(new Error(), { code }) });
    };
    const asking = stepsOf("dockerimage", { image: `${host}/app` }, { http }).met({ tag: "1" });
    expect(
      await asking.then(
        () => "http",
        ({ message }) => message,
      ),
    ).toBe(scheme);
  });

  test("chooses from every page, in the registry's order", async () => {
    const { tags } = await setUp({ pageSize: 2 });
    expect(await tags.value({})).toBe("latest");
    expect(await tags.value(semver)).toBe("1.10.0");
    expect(await tags.value({ tagfilter: "-alpine$" })).toBe("1.9.0-alpine");
    await expect(tags.value({ tagfilter: "^x" })).rejects.toThrow("none of the 5 tags");
    await expect(tags.value({ tagfilter: "(" })).rejects.toThrow("tagfilter:");
    await expect(tags.value({ age: { minimum: "1d" } })).rejects.toThrow("is not supported");
  });

  test("checks platforms, of an index and of a lone image", async () => {
    const { registry, tags } = await setUp();
    expect(await tags.value({ ...semver, architecture: "arm64" })).toBe("1.10.0");
    await expect(tags.value({ architecture: "arm64" })).rejects.toThrow("latest has no image for arm64");
    expect(await tags.met({ tag: "1.10.0", architectures: ["linux/arm/v7", "linux/arm64/v8"] })).toBe(true);
    expect(await tags.met({ tag: "1.10.0", architectures: ["amd64", "linux/arm/v6"] })).toBe(false);
    expect(await tags.met({ tag: "1.10.0", architecture: "windows/amd64" })).toBe(false);
    registry.push("team/app", "lone", "linux/amd64");
    expect(await tags.met({ tag: "lone", architecture: "amd64" })).toBe(true);
    expect(await tags.met({ tag: "lone", architecture: "arm64" })).toBe(false);
  });

  test("a missing tag is false, and trouble is an error", async () => {
    const { registry, tags } = await setUp();
    expect(await tags.met({}, { input: "1.2.0" })).toBe(true);
    expect(await tags.met({}, { input: "7" })).toBe(false);
    await expect(tags.met({}, { input: "../../x" })).rejects.toThrow("neither a tag nor a digest");
    registry.intercept = () => ({ status: 500 });
    await expect(tags.met({ tag: "7" })).rejects.toMatchObject({ fault: "unavailable" });
  });

  test.each([
    [{ json: { tags: null } }, "has no tags"],
    [{ json: { name: "team/app" } }, "has no tags"],
    [{ json: {} }, "is not a list of tags"],
    [{ status: 429, json: { errors: [{ message: "pull rate\nlimit" }] } }, "HTTP 429 (pull rate limit)"],
    [{ status: 403, json: { errors: [{ message: "token expired" }] } }, "team/app (token expired)"],
    [{ body: "<html>" }, "did not answer with JSON"],
    [{ json: { tags: [1] } }, "unexpected data at tags.0"],
    [{ json: { tags: ["1"] }, headers: { link: '<?n=1000>; rel="next"' } }, "in a circle"],
    [{ status: 404 }, "does not exist"],
  ])("explains the reply %j", async (reply, message) => {
    const { registry, tags } = await setUp();
    registry.intercept = () => reply;
    await expect(tags.value({})).rejects.toThrow(message);
  });

  test("a bare name is Docker Hub's", async () => {
    const hub = await started(startRegistry());
    hub.push("library/alpine", "3.20");
    const http = routed({ "https://index.docker.io": hub });
    expect(await stepsOf("dockerimage", { image: "alpine" }, { http }).value({})).toBe("3.20");
  });
});

describe("dockerdigest", () => {
  test("gives the index's digest, or a platform's", async () => {
    const { digests, pushed } = await setUp();
    expect(await digests.value({ tag: "1.10.0@sha256:old" })).toBe(`1.10.0@${pushed.digest}`);
    expect(await digests.value({ tag: "1.10.0", architecture: "arm64", hidetag: true })).toBe(`@${pushed.images[1]}`);
    expect(await digests.value({})).toMatch(/^latest@sha256:[\da-f]{64}$/);
    await expect(digests.value({ tag: "7" })).rejects.toThrow("does not exist");
  });

  test("costs no pull at Docker Hub", async () => {
    const hub = await started(startRegistry());
    const { digest } = hub.push("library/alpine", "3.20");
    const digests = stepsOf("dockerdigest", { image: "alpine" }, { http: routed({ "https://index.docker.io": hub }) });
    expect(await digests.value({ tag: "3.20" })).toBe(`3.20@${digest}`);
    expect(hub.requests.map(({ method }) => method)).toEqual(["HEAD"]);
    await expect(digests.value({ tag: "7" })).rejects.toThrow("does not exist");
  });

  test("takes the registry's word for the digest of a signed schema 1 image", async () => {
    const { registry, digests } = await setUp();
    const digest = `sha256:${"1".repeat(64)}`;
    registry.intercept = () => ({
      json: { schemaVersion: 1, signatures: [] },
      headers: { "docker-content-digest": digest },
    });
    expect(await digests.value({})).toBe(`latest@${digest}`);
  });

  test("takes the tag from the image, but not from two places", async () => {
    const { digests, pushed, image: name } = await setUp();
    const image = `${name}:1.10.0`;
    expect(await digests.value({ image })).toBe(`1.10.0@${pushed.digest}`);
    expect(await digests.met({ image, digest: pushed.digest })).toBe(true);
    await expect(digests.value({ image, tag: "1.2.0" })).rejects.toThrow("tag: is also given in image");
  });

  test("finds a digest in each spelling", async () => {
    const { digests, pushed } = await setUp();
    for (const prefix of ["", "@", "any@"]) expect(await digests.met({}, { input: prefix + pushed.digest })).toBe(true);
    expect(await digests.met({ digest: `sha256:${"0".repeat(64)}` })).toBe(false);
    await expect(digests.met({ digest: "1.2.0" })).rejects.toThrow("is not a digest");
  });
});

describe("logging in", () => {
  test.each(["basic", "bearer"])("with %s authentication", async (auth) => {
    const { tags } = await setUp({ auth, login: "ann:pass:word", pageSize: 2 });
    expect(await tags.value({ ...login, ...semver })).toBe("1.10.0");
    await expect(tags.value({})).rejects.toThrow("needs a username and password");
    await expect(tags.met({ ...login, password: "no", tag: "1" })).rejects.toMatchObject({ fault: "denied" });
  });

  test("the steps of a run share one token and one listing", async () => {
    const { registry, image } = await setUp({ auth: "bearer" });
    const { steps } = await runManifests(`sources:
  a: { kind: dockerimage, spec: { image: "${image}", versionfilter: { kind: semver } } }
  b: { kind: dockerimage, spec: { image: "${image}", tagfilter: alpine } }
  c: { kind: dockerdigest, spec: { image: "${image}", tag: 1.2.0 } }`);
    expect([steps.a.value, steps.b.value, steps.c.result]).toEqual(["1.10.0", "1.9.0-alpine", "success"]);
    expect(registry.tokens.size).toBe(1);
    expect(registry.requests.filter(({ path, status }) => path.endsWith("/list") && status === 200)).toHaveLength(1);
  });

  test("a token that ends is renewed, and tokens are hidden", async () => {
    const { registry, tags } = await setUp({ auth: "bearer", pageSize: 2 });
    registry.intercept = async ({ path }, pass) => {
      const reply = await pass();
      if (path.endsWith("/list") && !reply.status) registry.tokens.clear();
      return reply;
    };
    const hidden = [];
    const context = { http: withGetCache(routed()), hide: (token) => hidden.push(token) };
    expect(await tags.value({}, context)).toBe("latest");
    expect(new Set(hidden).size).toBe(4);
  });

  test("asks for the scope that the registry names", async () => {
    const { tags } = await setUp({ auth: "bearer", scope: "aws" });
    expect(await tags.value(semver)).toBe("1.10.0");
  });

  test("with Docker's credential helpers", async () => {
    const { registry, tags } = await setUp({ auth: "bearer", login: "ann:pass:word", refreshToken: "refresh" });
    const helpers = {
      "docker-credential-password": `[ "$1 $(cat)" = "get ${registry.host}" ] && echo '{"Username":"ann","Secret":"pass:word"}'`,
      "docker-credential-identity": `echo '{"Username":"<token>","Secret":"refresh"}'`,
      "docker-credential-empty": "echo credentials not found in native keychain; exit 1",
    };
    const folder = tempFolder(
      Object.fromEntries(Object.entries(helpers).map(([n, text]) => [n, `#!/bin/sh\n${text}\n`])),
    );
    for (const name of Object.keys(helpers)) chmodSync(join(folder, name), 0o755);
    const hidden = [];
    const using = (config) => ({
      env: { PATH: `${folder}:/usr/bin:/bin` },
      readSettings: settings({ "~/.docker/config.json": JSON.stringify(config) }),
      hide: (secret) => hidden.push(secret),
    });
    const own = { credsStore: "empty", credHelpers: { [registry.host]: "password" } };
    expect(await tags.value({}, using(own))).toBe("latest");
    expect(hidden).toContain("pass:word");
    expect(await tags.value({}, using({ credsStore: "identity" }))).toBe("latest");
    await expect(tags.value({}, using({ credsStore: "empty" }))).rejects.toThrow("empty gave no login");
    const open = await setUp({ auth: "bearer" });
    expect(await open.tags.value({}, using({ credsStore: "stand-in-absent" }))).toBe("latest");
  });

  test("with Docker's configuration file", async () => {
    const { registry, tags } = await setUp({ auth: "bearer", login: "ann:pass:word", refreshToken: "refresh" });
    const using = (config) => ({
      env: { DOCKER_CONFIG: "/d" },
      readSettings: settings({ "/d/config.json": `\uFEFF${JSON.stringify(config)}` }),
    });
    const auth = btoa("ann:pass:word");
    expect(await tags.value({}, using({ auths: { [`${registry.url}/v1/`]: { auth } } }))).toBe("latest");
    expect(await tags.value({}, using({ auths: { [registry.host]: { identitytoken: "refresh" } } }))).toBe("latest");
    const foreign = using({ auths: { "other.example": { auth } }, credsStore: "stand-in-absent" });
    await expect(tags.value({}, foreign)).rejects.toThrow("docker-credential-stand-in-absent is not installed");
    const podman = settings({ "/run/containers/auth.json": JSON.stringify({ auths: { [registry.host]: { auth } } }) });
    expect(await tags.value({}, { env: { XDG_RUNTIME_DIR: "/run" }, readSettings: podman })).toBe("latest");
  });

  test.each(["link", "redirect"])("credentials do not follow a %s to another host", async (way) => {
    const { registry, tags } = await setUp({ auth: "basic", login: "ann:pass:word" });
    const other = await started(
      serve(({ origin }) => ({ status: 401, headers: { "www-authenticate": `Bearer realm="${origin}"` } })),
    );
    registry.intercept = ({ headers }) => {
      if (way === "redirect") return { status: 307, headers: { location: other.url } };
      return headers.authorization && { json: { tags: [] }, headers: { link: `<${other.url}>; rel="next"` } };
    };
    await expect(tags.value(login)).rejects.toMatchObject({ fault: "denied" });
    expect(new Set(other.requests.map(({ headers }) => headers.authorization))).toEqual(new Set([undefined]));
  });

  test("a registry on TLS cannot send the password to a login service without it", async () => {
    const { registry } = await setUp({ auth: "bearer" });
    const tags = stepsOf("dockerimage", { image: "registry.example/team/app", ...login });
    const send = routed({ "https://registry.example": registry });
    const http = async (request) => ({ ...(await send(request)), url: request.url });
    await expect(tags.value({}, { http })).rejects.toThrow("without TLS");
  });
});

test("a chart in a registry has the version that Helm gives it", async () => {
  const registry = await started(startRegistry());
  for (const tag of ["103.0.0_up1.2.0", "104.1.0_up1.3.0", "9.0.0"]) registry.push("charts/app", tag);
  const { value, met } = stepsOf("helmchart", { url: `oci://${registry.host}/charts`, name: "app" });
  expect(await value({})).toBe("104.1.0+up1.3.0");
  expect(await value({ versionfilter: { kind: "regex", pattern: "_up" } })).toBe("104.1.0_up1.3.0");
  expect(await met({ version: "104.1.0+up1.3.0" })).toBe(true);
});
