import { afterEach, describe, expect, it } from "vitest";
import { addTags } from "../../stand-ins/github/reads.ts";
import { serve } from "../../stand-ins/serve.ts";
import { tempFolder } from "../../support/folders.ts";
import { useCache } from "./cache-support.ts";
import { startLambda, startServe } from "./processes.ts";

const LATEST = "/v1/latest/acme/tool";
const world = useCache();
const running = [];
afterEach(() => Promise.all(running.splice(0).map((server) => server.kill())));

async function tracked(starting) {
  running.push(await starting);
  return starting;
}
const server = (env) => tracked(startServe({ ...world.github.env, BUMPLINE_DATA: tempFolder(), ...env }));
const lambda = (endpoint) => tracked(startLambda(endpoint, world.github.env));

describe("the running service", () => {
  it("answers warm after being killed, and refuses to share its folder", async () => {
    world.add({ tags: ["v1.0.0"], releases: ["v2.0.0"] });
    const env = { BUMPLINE_DATA: tempFolder() };
    const paths = [LATEST, `${LATEST}?prefix=v1`, `${LATEST}?releases-only=true`, "/badge/acme/tool.svg"];
    const ask = (service) => Promise.all(paths.map(async (path) => (await service.get(path)).text));
    const first = await server(env);
    const answers = await ask(first);
    expect(answers[1]).toContain('"v1.0.0"');
    await expect(server(env)).rejects.toThrow("another Bumpline server is using");
    await first.kill();
    world.taken();
    expect(await ask(await server(env))).toEqual(answers);
    expect(world.taken()).toEqual([]);
  });

  it("fetches once for 200 simultaneous misses across two processes", async () => {
    world.add({ tags: ["v1.0.0"] });
    world.github.latencyMs = 300;
    const pair = await Promise.all([lambda(world.store.endpoint), lambda(world.store.endpoint)]);
    const replies = await Promise.all(Array.from({ length: 200 }, (_, index) => pair[index % 2].get(LATEST)));
    expect(new Set(replies.map(({ json }) => `${json.tag} ${json.stale}`))).toEqual(new Set(["v1.0.0 false"]));
    expect(world.taken()).toHaveLength(1);
  });

  it("answers when DynamoDB is gone or hangs", async () => {
    world.add({ tags: ["v1.0.0"] });
    const [gone, hanging] = await Promise.all([1, 2].map(() => serve(() => ({ hang: true }))));
    await gone.close();
    for (const service of await Promise.all([lambda(gone.url), lambda(hanging.url)])) {
      for (const _again of [1, 2])
        expect((await service.get(LATEST)).json).toMatchObject({ tag: "v1.0.0", stale: false });
      expect(service.output()).toContain("the table");
    }
    expect(world.taken()).toHaveLength(2);
    await hanging.close();
  });

  it("serves the last list while GitHub fails, else an error or an error badge", async () => {
    const repository = world.add({ tags: ["v1.0.0"] });
    const service = await server({ BUMPLINE_CACHE_TTL: "0" });
    await service.get(LATEST);

    world.github.intercept = () => ({ status: 502 });
    expect((await service.get(LATEST)).json).toMatchObject({ tag: "v1.0.0", stale: true });
    expect((await service.get("/v1/latest/acme/other")).status).toBe(503);

    world.github.intercept = undefined;
    addTags(repository, ["v1.1.0"]);
    expect((await service.get(LATEST)).json).toMatchObject({ tag: "v1.1.0", stale: false });

    world.github.intercept = ({ path }) =>
      path.includes("limited") ? { status: 429, headers: { "retry-after": "90" } } : { hang: true };
    const [known, unknown] = await Promise.all(["tool", "other"].map((name) => service.get(`/badge/acme/${name}.svg`)));
    expect(known.text).toContain("v1.1.0");
    expect([unknown.status, unknown.text]).toEqual([200, expect.stringMatching(/^<svg/)]);

    const limited = await service.get("/v1/latest/acme/limited");
    expect([limited.status, Number(limited.headers["retry-after"]) > 60]).toEqual([429, true]);
  });

  it("shows a private repository or a draft by no route, also after their owner has asked", async () => {
    world.add({ private: true, releases: ["v7.7.7"] });
    world.add({ name: "acme/open", releases: ["v1.0.0", { name: "v7.7.7", draft: true }] });
    const token = world.github.addToken("owner-token");
    const service = await server({ GITHUB_TOKEN: world.github.addToken("service-token") });
    const questions = [
      "",
      "sort-tags=false",
      "releases-only=true",
      "type=draft",
      "type=latest",
      "kind=stable",
      "min-age=1d",
      "prefix=x",
    ];
    const styles = [
      "",
      "sort=semver",
      "include_prereleases",
      "include_prereleases&sort=semver",
      "display_name=release",
    ];
    const routes = (name) => [
      ...questions.flatMap((query) => [
        `/v1/latest/${name}?explain=true&${query}`,
        `/v1/latest/${name}?format=text&${query}`,
        `/badge/${name}.svg?${query}`,
        `/badge/${name}.json?${query}`,
      ]),
      ...styles.flatMap((query) => [`/github/v/tag/${name}?${query}`, `/github/v/release/${name}?${query}`]),
    ];

    for (const path of [LATEST, "/v1/latest/acme/open?type=draft"]) {
      const own = await service.get(path, token);
      expect([own.json.tag, own.headers["cache-control"]]).toEqual(["v7.7.7", expect.stringMatching(/^private/)]);
    }
    for (const path of [...routes("acme/tool"), ...routes("acme/open")]) {
      await service.get(path, token);
      const { status, headers, text } = await service.get(path);
      expect([200, 404], path).toContain(status);
      expect(JSON.stringify(headers) + text, path).not.toContain("7.7.7");
    }
    for (const path of routes("acme/tool")) {
      const [hidden, missing] = await Promise.all([service.get(path), service.get(path.replace("tool", "none"))]);
      expect([hidden.status, hidden.text.replaceAll("acme/tool", "acme/none")], path).toEqual([
        missing.status,
        missing.text,
      ]);
    }
    expect(service.output()).not.toMatch(/owner-token|service-token/);
  });
});
