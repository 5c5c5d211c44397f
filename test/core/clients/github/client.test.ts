import { generateKeyPairSync } from "node:crypto";
import { describe, expect, it } from "vitest";
import { withToken } from "../../../../core/catalogs/github/index.ts";
import { readReleaseNotes } from "../../../../core/catalogs/github/release-notes.ts";
import { createGitHubClient } from "../../../../core/clients/github/client.ts";
import { resolveCredentials } from "../../../../core/clients/github/credentials.ts";
import { endpointsFor } from "../../../../core/clients/github/endpoints.ts";
import { createHttpClient } from "../../../../core/clients/http/client.ts";
import { checkCredentials } from "../../../../core/model/github-credentials.ts";
import { addApp } from "../../../stand-ins/github/reads.ts";
import { serve } from "../../../stand-ins/serve.ts";
import { numbered, REPO, useGitHub } from "../../catalogs/support.ts";

describe("endpoints", () => {
  const cloud = (host) => [`https://${host}`, `https://api.${host}`, `https://api.${host}/graphql`];
  const enterprise = (url) => [url, `${url}/api/v3`, `${url}/api/graphql`];

  it.each([
    [{}, undefined, cloud("github.com")],
    [{ GITHUB_SERVER_URL: "", GITHUB_API_URL: " " }, "", cloud("github.com")],
    [{ GITHUB_SERVER_URL: "https://git.example" }, " GitHub.com/ ", cloud("github.com")],
    [{}, "https://api.github.com", cloud("github.com")],
    [{}, "acme.ghe.com", cloud("acme.ghe.com")],
    [{}, "notgithub.com", enterprise("https://notgithub.com")],
    [{}, "http://git.example:81/hub/", enterprise("http://git.example:81/hub")],
    [{ GITHUB_SERVER_URL: "https://git.example/" }, undefined, enterprise("https://git.example")],
    [{ GITHUB_API_URL: "https://git.example/api/v3" }, undefined, enterprise("https://git.example")],
    [{ GITHUB_API_URL: "http://a:1" }, undefined, ["http://a:1", "http://a:1", "http://a:1/graphql"]],
  ])("follow from %j and the url %j", (env, url, expected) => {
    expect(Object.values(endpointsFor(env, url))).toEqual(expected);
  });

  it("refuse what is no http address", () => {
    expect(() => endpointsFor({}, "ssh://git.example")).toThrow("not an http or https URL");
  });
});

describe("against GitHub", () => {
  const world = useGitHub();
  const endpoints = () => endpointsFor(world.github.env);
  const client = (token) =>
    createGitHubClient({ http: createHttpClient(), endpoints: endpoints(), token, now: () => 1000 });

  it.each([
    [{ status: 404 }, { fault: "not-found" }],
    [
      { status: 403, json: { message: "Not accessible" } },
      { fault: "denied", detail: "Not accessible" },
    ],
    [
      { status: 403, json: { message: "secondary rate limit" } },
      { fault: "rate-limited", retryAt: 61_000 },
    ],
    [
      { status: 429, headers: { "retry-after": "5" } },
      { fault: "rate-limited", retryAt: 6000 },
    ],
    [{ status: 403, headers: { "x-ratelimit-remaining": "0", "x-ratelimit-reset": "9" } }, { retryAt: 9000 }],
    [
      { status: 422, json: { message: "Bad", errors: [{ field: "head", code: "invalid" }] } },
      { detail: "Bad; head invalid" },
    ],
    [{ status: 502, body: "null" }, { fault: "unavailable" }],
    [{ body: "<html>" }, { fault: "bad-reply" }],
  ])("the reply %j is the error %j", async (reply, error) => {
    world.github.intercept = () => reply;
    await expect(client().rest.repos.get(REPO)).rejects.toMatchObject(error);
  });

  it.each([
    [{ errors: [{ type: "RATE_LIMITED", message: "wait" }] }, "rate-limited"],
    [{ data: {}, errors: [{ type: "STALE_DATA", message: "moved" }] }, "conflict"],
    [{ errors: [null] }, "bad-reply"],
    [{}, "bad-reply"],
  ])("the GraphQL reply %j is the fault %s", async (json, fault) => {
    world.github.intercept = () => ({ json });
    await expect(client("any").graphql("{ viewer { login } }")).rejects.toMatchObject({ fault });
  });

  it("the token follows neither a link nor a redirect to another server", async () => {
    const other = await serve(() => ({ json: [] }));
    const replies = [
      { json: [], headers: { link: `<${other.url}/next>; rel="next"` } },
      { status: 302, headers: { location: `${other.url}/moved` } },
    ];
    for (const reply of replies) {
      world.github.intercept = () => reply;
      await client("own-token").paginate("GET /repos/acme/tool/tags");
    }
    expect(other.requests.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
    await other.close();
  });

  describe("credentials", () => {
    const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
    const pem = privateKey.export({ type: "pkcs1", format: "pem" });
    const app = { clientid: "Iv1", installationid: "7", privatekey: pem };
    const appEnv = {
      UPDATECLI_GITHUB_APP_CLIENT_ID: "Iv1",
      UPDATECLI_GITHUB_APP_INSTALLATION_ID: "7",
      UPDATECLI_GITHUB_APP_PRIVATE_KEY_PATH: "key.pem",
    };

    function context(env = {}) {
      addApp(world.github, { clientId: "Iv1", installationId: 7, publicKey });
      const [shared, hidden] = [new Map(), []];
      return {
        env,
        hidden,
        http: createHttpClient(),
        readSettings: async (path) => (path === "key.pem" ? Buffer.from(pem) : undefined),
        shared: (key, compute) => shared.get(key) ?? shared.set(key, compute()).get(key),
        hide: (secret) => hidden.push(secret),
        now: Date.now,
      };
    }
    const resolve = (spec, env) => resolveCredentials(spec, endpoints(), context(env));

    it("come in Updatecli's order", async () => {
      const spec = { token: "spec\n", username: "me" };
      const GITHUB_TOKEN = "last";
      expect(await resolve({ token: "" })).toBeUndefined();
      expect(await resolve({}, { GITHUB_TOKEN })).toEqual({ token: "last", username: "oauth2" });
      expect(await resolve(spec, { GITHUB_TOKEN })).toEqual({ token: "spec", username: "me" });
      expect((await resolve({ app }, { GITHUB_TOKEN })).username).toBe("x-access-token");
      expect((await resolve(spec, appEnv)).username).toBe("x-access-token");
      expect((await resolve(spec, { ...appEnv, UPDATECLI_GITHUB_TOKEN: "first" })).token).toBe("first");
    });

    it("of an App come from one login, and are masked", async () => {
      const run = context();
      const [one, two] = await Promise.all([1, 2].map(() => resolveCredentials({ app }, endpoints(), run)));
      expect([two, world.taken().length]).toEqual([one, 1]);
      expect(world.github.tokens.has(one.token) && run.hidden.includes(one.token)).toBe(true);
    });

    it("of an App fail with the cause", async () => {
      await expect(resolve({ app: { ...app, privatekey: "no key" } })).rejects.toThrow("not an RSA key");
      await expect(resolve({ app: { ...app, privatekey: "", privatekeypath: "gone" } })).rejects.toThrow("gone");
      await expect(resolve({ app: { ...app, installationid: "x" } })).rejects.toThrow("whole number");
      expect(checkCredentials({ app, token: "t" })).toHaveLength(1);
    });
  });

  describe("release notes", () => {
    async function tags(tag, from) {
      const host = { http: createHttpClient(), endpoints: endpointsFor(world.github.env), now: Date.now };
      const notes = await readReleaseNotes(withToken(host, world.github.addToken("own")), { ...REPO, tag }, from);
      return notes.map((note) => note.tag);
    }

    it("are read in smaller pages after a 504, and anonymously past an IP allow list", async () => {
      world.add({ releases: numbered(12) }).largestPage = 5;
      expect(await tags("v1.0.11", "1.0.4")).toHaveLength(7);
      world.github.blocksTokens = true;
      expect(await tags("v1.0.11", "1.0.9")).toEqual(["v1.0.11", "v1.0.10"]);
    });

    it("run from after the old version to the new one, in its own family of tags", async () => {
      const between = [{ name: "v1.1-rc", prerelease: true }, "chart/v9", { name: "v1.0.9", draft: true }];
      world.add({ releases: ["v0.9", "v1.0", ...between, "v1.1", "v1.2", "v1.3"] });
      for (const from of ["v1.0", "1.0"]) expect(await tags("v1.2", from)).toEqual(["v1.2", "v1.1"]);
      for (const from of [undefined, "sha256:00", "v1.3"]) expect(await tags("v1.2", from)).toEqual(["v1.2"]);
      expect(await tags("v7", "v1.0")).toEqual([]);
    });

    it("read only the pages that they need", async () => {
      world.add({ releases: numbered(450) });
      expect([(await tags("v1.0.449", "1.0.340")).length, world.taken().length]).toEqual([109, 2]);
      expect([(await tags("v1.0.449", "other")).length, world.taken().length]).toEqual([1, 3]);
    });
  });
});
