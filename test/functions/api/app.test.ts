import Ajv from "ajv/dist/2020.js";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { QUERY_PARAMETERS } from "../../../core/lookup/parameters.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addReleases } from "../../stand-ins/github/reads.ts";
import { appFor } from "../../support/service.ts";

let github;
let get;

beforeAll(async () => {
  github = await startGitHub();
  addReleases(github.addRepository("acme/tool"), ["v1.0.0", "v1.1.0"]);
  get = appFor(github);
});
afterAll(() => github.close());

test("answers health, preflights, HEAD, other methods and unknown paths", async () => {
  expect((await get("/healthz")).json).toEqual({ status: "ok" });
  const path = "/v1/latest/acme/tool";
  expect(await get(path, {}, "OPTIONS")).toMatchObject({
    status: 204,
    headers: { "access-control-allow-origin": "*" },
  });
  expect(await get(path, {}, "HEAD")).toMatchObject({ status: 200, text: "" });
  expect(await get(path, {}, "POST")).toMatchObject({ status: 405, headers: { allow: "GET, HEAD, OPTIONS" } });
  expect((await get(`${path}/?format=text`)).text).toBe("v1.1.0");
  expect((await get("/v2")).json).toMatchObject({ status: 404, title: "Not Found" });
});

test.each([
  ["GET", "/v1/latest/acme"],
  ["POST", "/v1/latest/acme/tool"],
  ["GET", "/v1/latest/acme/tool?format=text"],
])("a page on another origin can read the reply to %s %s, and whether it is stale", async (method, path) => {
  expect((await get(path, {}, method)).headers).toMatchObject({
    "access-control-allow-origin": "*",
    "access-control-expose-headers": expect.stringContaining("bumpline-stale"),
  });
});

test("every described route answers as its description says", async () => {
  const { paths, components } = (await get("/openapi.json")).json;
  const answers = [paths["/v1/latest/{owner}/{repo}"], paths["/v1/packages/{type}/{name}"]];
  expect(answers.flatMap(({ get }) => get.parameters.map(({ name }) => name))).toEqual(
    expect.arrayContaining(Object.keys(QUERY_PARAMETERS)),
  );
  const ajv = new Ajv({ strict: false, validateFormats: false });
  for (const [path, { get: operation }] of Object.entries(paths)) {
    for (const repo of ["tool", "missing"]) {
      const { status, headers, json, text } = await get(
        `${path.replace("{owner}/{repo}", `acme/${repo}`).replace("{type}/{name}", "git/127.0.0.1/a")}?explain=true&type=release`,
      );
      const { schema } = operation.responses[status].content[headers["content-type"].split(";")[0]];
      expect(ajv.validate({ ...schema, components }, json ?? text) || ajv.errors, path).toBe(true);
    }
  }
});

test("loads an extension once, when it is first needed, and describes its routes", async () => {
  const hosted = vi.fn(async () => ({
    fetch: () => new Response("runs"),
    openapi: () => ({ paths: { "/v1/runs/{id}": {} } }),
  }));
  const own = appFor(github, { hosted, page: async () => ({ fetch: () => new Response("page") }) });
  expect((await own("/")).text).toBe("page");
  expect(hosted).not.toHaveBeenCalled();
  expect(await own("/v1/pipelines")).toMatchObject({ text: "runs", headers: { "cache-control": "no-store" } });
  expect(Object.keys((await own("/openapi.json")).json.paths)).toContain("/v1/runs/{id}");
  expect(hosted).toHaveBeenCalledOnce();
});

test("keeps an unexpected failure's words in the log", async () => {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  const { status, text } = await appFor(github, { hosted: () => Promise.reject(new Error("inner detail")) })(
    "/v1/runs/1",
  );
  expect([status, text.includes("inner detail")]).toEqual([500, false]);
  expect(log).toHaveBeenCalledWith(expect.stringContaining("inner detail"));
  log.mockRestore();
});
