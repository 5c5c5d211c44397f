import { describe, expect, it } from "vitest";
import kind from "../../../core/kinds/githubrelease/index.ts";
import { runManifests } from "../../support/manifests.ts";
import { runKind } from "../../support/steps.ts";
import { numbered, useGitHub } from "../catalogs/support.ts";

const world = useGitHub();
const token = () => world.github.addToken("own-token");
const run = (role, spec, options) =>
  runKind(kind, role, { owner: "acme", repository: "tool", url: world.github.url, ...spec }, options);
const value = async (spec, options) => (await run("source", spec, options)).value;
const met = async (spec, options) => (await run("condition", spec, options)).met;
const daysAgo = (days) => Date.now() - days * 86_400_000;

const RELEASES = [
  { name: "v1.0.0", title: "First" },
  { name: "v2.0.0", title: "Second", latest: true },
  { name: "v1.0.1", title: "" },
  { name: "v3.0.0-rc.1", prerelease: true },
  { name: "v3.0.0", draft: true, prerelease: true },
];

describe("the source", () => {
  it("chooses by type, filter and key", async () => {
    const repository = world.add({ releases: RELEASES });
    const cases = [
      [{}, "v1.0.1"],
      [{ versionfilter: { kind: "semver" } }, "v2.0.0"],
      [{ versionfilter: { kind: "semver", output: "version" } }, "2.0.0"],
      [{ versionfilter: { kind: "stable" } }, "v2.0.0"],
      [{ versionfilter: { kind: "regex", pattern: "\\.0$" } }, "v2.0.0"],
      [{ versionfilter: { pattern: "v1.0.0" } }, "v1.0.0"],
      [{ typefilter: { prerelease: true } }, "v3.0.0-rc.1"],
      [{ typefilter: { release: false } }, "v1.0.1"],
      [{ typefilter: { latest: true, prerelease: true } }, "v2.0.0"],
      [{ typefilter: { draft: true }, token: token() }, "v3.0.0"],
      [{ key: "name" }, "v1.0.1"],
      [{ key: "taghash" }, repository.resolve("v1.0.1")],
      [{ key: "hash" }, repository.resolve("v1.0.1")],
      [{ key: "title", versionfilter: { kind: "semver" } }, "Second"],
      [{ key: "title" }, "v1.0.1"],
    ];
    for (const [spec, expected] of cases) expect(await value(spec), JSON.stringify(spec)).toBe(expected);
  });

  it("says where the release notes are, and finds the server in the environment", async () => {
    world.add({ releases: RELEASES });
    const { origin } = await run("source", { url: undefined }, { env: world.github.env });
    expect(origin).toEqual({ serverUrl: world.github.url, owner: "acme", repo: "tool", tag: "v1.0.1" });
  });

  it("fails, saying why, when nothing fits", async () => {
    await expect(value({})).rejects.toThrow("acme/tool does not exist");
    world.add({ releases: RELEASES });
    await expect(value({ versionfilter: { kind: "semver", pattern: ">=9" } })).rejects.toThrow('outside ">=9"');
    await expect(value({ typefilter: { draft: true } })).rejects.toThrow("no release of the types");
    await expect(value({ typefilter: { draft: true }, key: "taghash", token: token() })).rejects.toThrow("no tag yet");
  });

  it("reads one page for the newest match, and all when the server's order is not by date", async () => {
    world.add({ releases: numbered(250) });
    expect([await value({}), world.taken().length]).toEqual(["v1.0.249", 1]);
    expect(await value({ versionfilter: { kind: "regex", pattern: "\\.7$" } })).toBe("v1.0.7");
    world.github.intercept = async (request, pass) => {
      request.query.set("page", 4 - request.query.get("page"));
      const link = request.query.get("page") === "1" ? "" : '<?page=0>; rel="next"';
      return { json: (await pass()).json.reverse(), headers: { link } };
    };
    expect(await value({})).toBe("v1.0.249");
  });

  it("warns of GitHub's cap, and reads past it with a token", async () => {
    world.add({ releases: ["v9.0.0", ...numbered(120)] });
    world.github.releaseCap = 100;
    const spec = { versionfilter: { kind: "semver" } };
    expect(await run("source", spec)).toMatchObject({
      value: "v1.0.119",
      warnings: [expect.stringMatching(/newest 100/)],
    });
    expect(await run("source", { ...spec, token: token() })).toMatchObject({ value: "v9.0.0", warnings: [] });
    world.github.intercept = ({ path }) => (path === "/api/graphql" ? { status: 502 } : undefined);
    expect((await run("source", { ...spec, token: token() })).warnings).toHaveLength(1);
  });

  it("gives the capture of regex/semver only in the one case that older manifests expect", async () => {
    world.add({ releases: ["tool-1.0.0", "@yarnpkg/cli/4.5.3"] });
    const filter = (regex, output) => ({ versionfilter: { kind: "regex/semver", regex, output } });
    const yarn = "@yarnpkg/cli/(.*)";
    expect(await run("source", filter(yarn))).toMatchObject({
      value: "4.5.3",
      warnings: [expect.stringMatching(/output/)],
    });
    expect(await value(filter(yarn), { transformed: true })).toBe("@yarnpkg/cli/4.5.3");
    expect(await value(filter(yarn, "tag"))).toBe("@yarnpkg/cli/4.5.3");
    expect(await value(filter("tool-(.*)"))).toBe("tool-1.0.0");
    expect(await run("source", filter("tool-(.*)", "version"))).toMatchObject({ value: "1.0.0", warnings: [] });
  });

  it("counts age from publication, and holds back rather than fails", async () => {
    const releases = [
      { name: "v1", createdAt: daysAgo(40) },
      { name: "v2", createdAt: daysAgo(20), publishedAt: daysAgo(1) },
    ];
    world.add({ releases });
    expect(await value({ age: { minimum: "7d" } })).toBe("v1");
    expect((await run("source", { age: { minimum: "1y" } })).heldBack).toContain("v2");
    await expect(value({ age: { minimum: "1y" }, versionfilter: { pattern: "v3" } })).rejects.toThrow("no version");
    expect(await met({ age: { minimum: "7d" }, tag: "v2" })).toBe(false);
  });
});

describe("a repository with no plain release", () => {
  const tags = [
    { name: "v2.0.0", date: daysAgo(30) },
    { name: "2.0.0", date: daysAgo(20) },
    { name: "v1.5.0", date: daysAgo(1), annotated: true },
  ];

  it("gives its tags by date, which needs a token", async () => {
    const repository = world.add({ tags, releases: [{ name: "v3-rc", prerelease: true }] });
    await expect(value({})).rejects.toThrow("set token or GITHUB_TOKEN");
    expect(await run("source", { token: token() })).toMatchObject({ value: "v1.5.0", warnings: [expect.any(String)] });
    expect(await value({ token: token(), key: "taghash" })).toBe(repository.resolve("v1.5.0^{}"));
    expect(await value({ token: token(), age: { minimum: "7d" } })).toBe("2.0.0");
    await expect(value({ token: token(), typefilter: { release: true } })).rejects.toThrow("no release of the types");
  });

  it("asks for dates under a version filter only to settle a tie", async () => {
    world.add({ tags });
    const usesGraphql = () => world.taken().some(({ path }) => path === "/api/graphql");
    const semver = (pattern) => value({ token: token(), versionfilter: { kind: "semver", pattern } });
    expect([await semver("1.x"), usesGraphql()]).toEqual(["v1.5.0", false]);
    expect([await semver("2.x"), usesGraphql()]).toEqual(["v2.0.0", true]);
  });

  it("meets a condition by its tags, and fails when it has none", async () => {
    world.add({ tags });
    world.add({ name: "acme/empty" });
    expect([await met({ tag: "2.0.0" }), await met({ tag: "9" })]).toEqual([true, false]);
    for (const role of ["source", "condition"]) {
      await expect(run(role, { repository: "empty", tag: "1", token: token() })).rejects.toThrow(
        "no release and no tag",
      );
    }
  });
});

it("the condition tests exact membership, obeying the type filter and not the version filter", async () => {
  const repository = world.add({ releases: RELEASES });
  const cases = [
    [{}, "v1.0.0", true],
    [{}, "1.0.0", false],
    [{}, "", false],
    [{ tag: "v2.0.0", versionfilter: { kind: "semver", pattern: "1.x" } }, "other", true],
    [{}, "v3.0.0-rc.1", false],
    [{ typefilter: { prerelease: true } }, "v3.0.0-rc.1", true],
    [{ typefilter: { latest: true } }, "v1.0.1", false],
    [{ key: "title" }, "First", true],
    [{ key: "title" }, "v1.0.0", false],
    [{ key: "taghash" }, repository.resolve("v2.0.0"), true],
    [{ key: "taghash" }, repository.resolve("v3.0.0-rc.1"), false],
  ];
  for (const [spec, input, expected] of cases) expect(await met(spec, { input }), `${input}`).toBe(expected);
});

it("many manifests on one repository read each page once", async () => {
  world.add({ releases: numbered(150) });
  const manifests = Array.from({ length: 20 }, (_, index) => {
    const versionfilter = { kind: index % 2 ? "semver" : "latest", pattern: `${index % 2 ? "" : "v"}1.0.${index}` };
    const spec = { owner: "acme", repository: "tool", versionfilter };
    return [`${index}.yaml`, JSON.stringify({ sources: { [`s${index}`]: { kind: "githubrelease", spec } } })];
  });
  const { steps } = await runManifests(Object.fromEntries(manifests), { env: world.github.env });
  expect(numbered(20).map((_, index) => steps[`s${index}`].value)).toEqual(numbered(20));
  expect(world.taken()).toHaveLength(2);
});
