import { beforeEach, describe, expect, it } from "vitest";
import kind from "../../../core/kinds/githubrelease/index.ts";
import { useGitHub } from "../../core/catalogs/support.ts";
import { addReleases } from "../../stand-ins/github/reads.ts";
import { appFor } from "../../support/service.ts";
import { runKind } from "../../support/steps.ts";

const SHA = "ab".repeat(32);
const world = useGitHub();
const download = (path) => `${world.github.url}/acme/tool/releases/download/${path}`;
const withFile = (name, rest) => ({ name, assets: ["tool.tgz"], ...rest });
let get;
const ask = (query, headers) => get(`/v1/latest/acme/tool?${query}`, headers);

beforeEach(() => {
  world.add({
    releases: [
      { name: "v1.0.0", assets: [{ name: "tool_linux_386.zip", digest: null }] },
      {
        name: "v2.0.0",
        assets: [{ name: "tool_Linux_amd64.tgz", digest: `sha256:${SHA}` }, "tool_Linux_amd64.tgz.sig", "notes é.txt"],
      },
      { name: "v2.1.0", assets: [{ name: "tool_linux_amd64.tgz", state: "open" }, "tool_darwin.tgz"] },
      { name: "v3.0.0-rc.1", prerelease: true, assets: ["tool_linux_amd64.tgz"] },
    ],
  });
  get = appFor(world.github);
});

describe("asset", () => {
  it("gives the latest full release whose upload of such a file has ended, and the files", async () => {
    const { json } = await ask("asset=*linux*amd64*");
    expect(json.tag).toBe("v2.0.0");
    expect(json.assets).toEqual([
      {
        name: "tool_Linux_amd64.tgz",
        url: download("v2.0.0/tool_Linux_amd64.tgz"),
        size: 1024,
        digest: `sha256:${SHA}`,
      },
      expect.objectContaining({ name: "tool_Linux_amd64.tgz.sig" }),
    ]);
    expect((await ask("releases-only")).json).not.toHaveProperty("assets");
  });

  it.each([
    ["asset=*linux*&type=prerelease", "v3.0.0-rc.1"],
    ["asset=*linux*&releases-only", "v3.0.0-rc.1"],
    ["asset=*linux*&kind=semver&pattern=1.x", "v1.0.0"],
    ["asset=*linux*&exclude=^v2", "v1.0.0"],
    ["asset=tool_?arwin.[tz]gz&type=latest", "v2.1.0"],
    ["asset=linux", 404],
    ["asset=*linux*&type=latest", 404],
    ["asset=[", 400],
    ["format=redirect", 400],
    ["exclude=rc|v2.1", "v2.0.0"],
    ["exclude=rc&releases-only", "v2.1.0"],
    ["exclude=^v2&kind=regex/semver&regex=v(.*)", "v1.0.0"],
    ["exclude=(", 400],
  ])("%s gives %s", async (query, expected) => {
    const { status, json } = await ask(query);
    expect(json.tag ?? status).toBe(expected);
  });

  it("prefers the release that GitHub calls latest to a newer backport", async () => {
    const releases = [withFile("v3.9.0"), withFile("v4.0.0", { latest: true }), withFile("v3.9.1")];
    addReleases(world.github.addRepository("acme/two-lines"), releases);
    const tagFor = async (query) => (await get(`/v1/latest/acme/two-lines?asset=*.tgz${query}`)).json.tag;
    expect(await tagFor("")).toBe("v4.0.0");
    expect(await tagFor("&prefix=v3")).toBe("v3.9.1");
    expect(await tagFor("&kind=latest")).toBe("v3.9.1");
  });

  it.each([
    ["the latest has no files yet", ["v4.0.0", "v3.9.1", ["v4.0.1", { latest: true, assets: [] }]], "v4.0.0"],
    ["the latest is too new", ["v4.0.0", "v3.9.1", ["v4.0.1", { latest: true, createdAt: Date.now() }]], "v4.0.0"],
    ["the names lose their v", ["v3.9.0", ["4.0.0", { latest: true }], "v3.9.1"], "4.0.0"],
    ["an old release is above the latest", ["2020.1", "1.0.0", "1.1.0"], "1.1.0"],
    ["the file moved to other tags", ["v0.9.0", ["v2.0.0", { latest: true, assets: [] }], "cli-v1.1.0"], "cli-v1.1.0"],
  ])("tells a backport when %s", async (_, given, expected) => {
    const releases = given.map((release) => withFile(...[release].flat()));
    addReleases(world.github.addRepository("acme/two-lines"), releases);
    expect((await get("/v1/latest/acme/two-lines?asset=*.tgz&min-age=1d")).json.tag).toBe(expected);
  });

  it("explains that a backport was left out", async () => {
    const releases = [withFile("v3.9.0"), withFile("v4.0.0", { latest: true }), withFile("v3.9.1")];
    addReleases(world.github.addRepository("acme/two-lines"), releases);
    expect((await get("/v1/latest/acme/two-lines?asset=*.tgz&explain")).json.explanation).toEqual({
      runnersUp: [{ tag: "v3.9.0", version: "3.9.0" }],
      leftOut: [{ reason: "a backport", count: 1, examples: ["v3.9.1"] }],
    });
  });

  it("with format=redirect leads to the first file, for a short while", async () => {
    const { status, headers } = await ask("asset=*amd64*&format=redirect", { "if-none-match": "*" });
    expect([status, headers.location]).toEqual([302, download("v2.0.0/tool_Linux_amd64.tgz")]);
    expect(headers["cache-control"]).toContain("max-age=60");
    expect((await ask("asset=notes*&format=redirect")).headers.location).toBe(download("v2.0.0/notes%20%C3%A9.txt"));
  });
});

describe("githubrelease's asset", () => {
  const run = (role, spec) =>
    runKind(kind, role, { owner: "acme", repository: "tool", url: world.github.url, ...spec });

  it("gives the tag, the file's URL and its SHA-256 from one release", async () => {
    const values = ["tagname", "asseturl", "assetsha256"].map(
      async (key) => (await run("source", { asset: "*linux*.tgz", key })).value,
    );
    expect(await Promise.all(values)).toEqual(["v2.0.0", download("v2.0.0/tool_Linux_amd64.tgz"), SHA]);
  });

  it("warns when several files match", async () => {
    expect(await run("source", { asset: "*amd64*", key: "assetsha256" })).toMatchObject({
      value: SHA,
      warnings: [expect.stringContaining("2 files")],
    });
  });

  it.each([
    [{ asset: "*.deb" }, 'no release with a file that matches "*.deb"'],
    [{ asset: "*386*", key: "assetsha256" }, "has no SHA-256 digest"],
    [{ key: "asseturl" }, "key: needs asset"],
    [{ asset: "[" }, "asset: "],
  ])("fails for %j", async (spec, message) => {
    await expect(run("source", spec)).rejects.toThrow(message);
  });

  it.each([
    [{ asset: "*linux*", tag: "v2.0.0" }, true],
    [{ asset: "*linux*", tag: "v2.1.0" }, false],
    [{ asset: "*.deb", tag: "v2.0.0" }, false],
    [{ asset: "*linux*", key: "assetsha256", tag: SHA }, true],
  ])("as a condition finds %j %s", async (spec, met) => {
    expect((await run("condition", spec)).met).toBe(met);
  });
});
