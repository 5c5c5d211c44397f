import { describe, expect, it } from "vitest";
import { PINS, pin, setUp } from "./support.ts";

/** Beside `acme/site`, `acme/tool` has no pins, so the searches name "site". */
async function withSites() {
  const world = await setUp();
  const add = (name, settings) => world.github.addRepository(name, { files: { "pins.yaml": PINS }, ...settings });
  const searching = (spec, rest) =>
    world.manifest({
      scms: { site: { kind: "githubsearch", spec: { search: "org:acme\n  site\n", ...spec } } },
      targets: { a: pin("tool", "v2") },
      ...rest,
    });
  const names = async (spec, options) =>
    (await world.run(searching(spec), { mode: "diff", ...options })).report.pipelines.map(
      ({ name, error }) => error ?? name,
    );
  return { ...world, add, searching, names };
}

describe("the githubsearch scm", () => {
  it("opens a pull request in each repository that has the branch, and one that fails costs only itself", async () => {
    const { github, site, add, run, searching } = await withSites();
    github.addRepository("acme/site-empty");
    add("acme/site-broken", { files: { README: "" } });
    const others = [
      add("acme/site-private", { private: true }),
      add("acme/site-old", { defaultBranch: "master" }),
      add("else/site"),
    ];
    const { report } = await run(searching({ user: "Bumper" }));
    expect(report.pipelines.map(({ name, result }) => `${name}: ${result}`)).toEqual([
      "Bump the tool (acme/site, main): changed",
      "Bump the tool (acme/site-broken, main): failed",
      "Bump the tool (acme/site-private, main): changed",
    ]);
    expect([site, ...others].map(({ pulls }) => pulls.map(({ title, head }) => `${title} ${head}`))).toEqual([
      ["Bump the tool updatecli_main_bump"],
      ["Bump the tool updatecli_main_bump"],
      [],
      [],
    ]);
    expect(site.git(["log", "-1", "--format=%an", "updatecli_main_bump"])).toBe("Bumper");
    expect((await run(searching({}))).writes).toEqual([]);
  });

  it("takes every branch that matches but its own, up to the limit", async () => {
    const { site, add, names } = await withSites();
    add("acme/site-two");
    for (const name of ["main-v1", "updatecli_main_bump", "other"]) site.git(["branch", name, "main"]);
    const all = ["acme/site, main", "acme/site, main-v1", "acme/site-two, main"].map((one) => `Bump the tool (${one})`);
    expect(await names({ branch: "main", limit: 0 })).toEqual(all);
    expect(await names({ branch: "main", limit: 2 })).toEqual(all.slice(0, 2));
  });

  it("reads further pages, and stops at ten by default", async () => {
    const { github, names } = await withSites();
    const item = (name, default_branch) => ({ name, owner: { login: "acme" }, default_branch, size: 1 });
    const pages = [
      Array.from({ length: 100 }, () => item("gone", "trunk")),
      Array.from({ length: 20 }, (_, at) => item(`n${at}`, "main")),
    ];
    github.intercept = ({ path, query }) =>
      path.endsWith("/search/repositories")
        ? { json: { total_count: 120, items: pages[query.get("page") - 1] } }
        : undefined;
    expect(await names({})).toHaveLength(10);
  });

  it("gives autodiscovery each repository to crawl", async () => {
    const { site, add, run, searching } = await withSites();
    const workflow = { ".github/workflows/ci.yaml": "jobs:\n  a:\n    steps:\n      - uses: acme/tool@v1.0.0\n" };
    site.commit(workflow);
    const second = add("acme/site-two", { files: workflow });
    const autodiscovery = { scmid: "site", actionid: "pull", crawlers: { "github/action": { digest: false } } };
    const { report } = await run(searching({}, { targets: {}, autodiscovery }));
    expect(report.pipelines.map(({ error }) => error)).toEqual([null, null]);
    expect([site, second].map(({ pulls }) => pulls.map(({ body }) => body.includes("v2.0.0")))).toEqual([
      [true],
      [true],
    ]);
  });

  it.each([
    [{ search: "org:nobody" }, 'no repository for "org:nobody" was found'],
    [{ branch: "^release$" }, "has a branch that matches ^release$"],
    [{ branch: "(" }, "missing closing )"],
    [{ search: " " }, "search"],
    [{ limit: -1 }, "limit"],
    [{ token: "wrong-token" }, "wrong or expired"],
  ])("fails for %j", async (spec, message) => {
    const { names } = await withSites();
    expect(await names(spec)).toEqual([expect.stringContaining(message)]);
  });
});
