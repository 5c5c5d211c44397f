import { describe, expect, test } from "vitest";
import { parseRepository } from "../../core/oci/reference.ts";
import { startRegistry } from "../stand-ins/oci.ts";
import { serve } from "../stand-ins/serve.ts";
import { runManifests } from "../support/manifests.ts";
import { routed, settings, started, stepsOf } from "./support.ts";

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

describe("dockerimage", () => {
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

  test("an expired token is renewed, and tokens are hidden", async () => {
    const { registry, tags } = await setUp({ auth: "bearer", pageSize: 3 });
    let time = 0;
    registry.intercept = ({ query }) => {
      if (!query.has("last") || time > 0) return;
      time = 300_000;
      registry.tokens.clear();
    };
    const hidden = [];
    expect(await tags.value({}, { now: () => time, hide: (token) => hidden.push(token) })).toBe("latest");
    expect(hidden).toEqual([expect.any(String), ...registry.tokens.keys()]);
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
    const foreign = using({ auths: { "other.example": { auth } }, credsStore: "desktop" });
    await expect(tags.value({}, foreign)).rejects.toThrow('helper "desktop" is not run');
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
    expect(other.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  });

  test("a registry on TLS cannot send the password to a login service without it", async () => {
    const { registry } = await setUp({ auth: "bearer" });
    const tags = stepsOf("dockerimage", { image: "registry.example/team/app", ...login });
    const send = routed({ "https://registry.example": registry });
    const http = async (request) => ({ ...(await send(request)), url: request.url });
    await expect(tags.value({}, { http })).rejects.toThrow("without TLS");
  });
});
