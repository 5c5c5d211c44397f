import { setImmediate as nextTurn } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { afterEach, expect, test, vi } from "vitest";
import { RecentValues } from "../../../core/lookup/memo.ts";
import { createResolver, resolveLatest } from "../../../core/lookup/resolver.ts";

const sourceOf = (items, complete = true) => ({
  label: "acme/tool",
  project: "tool",
  read: async () => ({ items, complete, fetchedAt: 0, stale: false }),
});
const tags = (names) => names.map((name) => ({ name, sha: "0" }));
afterEach(() => vi.useRealTimers());

test("a repeated question does not look at the list again, even when it failed", async () => {
  let looks = 0;
  const items = new Proxy(tags(["v1", `${"a".repeat(60)}!`]), { get: (list, key) => ++looks && list[key] });
  for (const query of [{}, { prefix: "x" }, { "sort-tags": false }, { regex: "^(a+)+$" }]) {
    const ask = await createResolver(query, { hint: true });
    const first = await ask(sourceOf(items)).catch((error) => error);
    looks = 0;
    expect(await ask(sourceOf(items)).catch((error) => error)).toBe(first);
    expect(looks).toBe(0);
  }
});

test("remembered questions do not hold on to their compiled patterns", async () => {
  setFlagsFromString("--expose-gc");
  const liveMb = async () => {
    await nextTurn();
    runInNewContext("gc")();
    return process.memoryUsage().heapUsed / 1e6;
  };
  const prepare = (more) =>
    createResolver({ kind: "regex/semver", regex: `^v(.*)|(?:${"a?".repeat(more)}){1000}` }, {});
  await prepare(1);
  const before = await liveMb();
  const questions = await Promise.all([20, 21, 22, 23].map(prepare));
  expect((await liveMb()) - before).toBeLessThan(3);
  expect((await questions[0](sourceOf(tags(["v1.2.0", "v1.10.0"])))).tag).toBe("v1.10.0");
});

test("a release comes of age while its list stays the same", async () => {
  vi.useFakeTimers({ now: 10_000_000, toFake: ["Date"] });
  const release = (name, publishedAt) => ({ name, draft: false, prerelease: false, createdAt: 0, publishedAt });
  const source = sourceOf([release("v2", Date.now()), release("v1", 0)]);
  const ask = await createResolver({ "releases-only": true, "min-age": "1h" }, {});
  expect((await ask(source)).tag).toBe("v1");
  vi.setSystemTime(Date.now() + 3_600_000);
  expect((await ask(source)).tag).toBe("v2");
});

test("a sound regex is not refused for the size of the list", async () => {
  const source = sourceOf(tags(Array.from({ length: 200_000 }, (_, at) => `v${at >> 10}.${at & 1023}.0`)));
  expect((await resolveLatest(source, { regex: "^v(?!19\\d)(\\d+)\\.\\1\\.0$" })).tag).toBe("v189.189.0");
});

test("a tie does not depend on the order of the tags", async () => {
  for (const names of [
    ["v9.1.0", "v9.1.0000"],
    ["v9.1.0000", "v9.1.0"],
  ]) {
    expect((await resolveLatest(sourceOf(tags(names)), {})).tag).toBe("v9.1.0");
  }
});

test("says when GitHub's cap cut the list", async () => {
  const source = sourceOf([{ name: "v1.0.0", draft: false, prerelease: false }], false);
  expect((await resolveLatest(source, { kind: "semver", type: ["release"] })).hint).toContain("older ones");
});

test("remembers a bounded number of values, keeping those in use", () => {
  const values = new RecentValues(10);
  for (let at = 0; at < 20; at++) for (const key of ["hot", `${at}`]) values.get(key, () => at);
  expect(["hot", "19", "0"].map((key) => values.get(key, () => "forgotten"))).toEqual([0, 19, "forgotten"]);
});

test("a release does not wait long for its commit when git hangs", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  const items = [{ name: "v1.0.0", draft: false, prerelease: false, createdAt: 0 }];
  const releases = Promise.resolve({ items, complete: true, fetchedAt: 0, stale: false });
  const source = { label: "a/b", project: "b", read: (name) => (name === "tags" ? new Promise(() => {}) : releases) };
  const answer = resolveLatest(source, { "releases-only": true });
  await vi.advanceTimersByTimeAsync(3000);
  expect(await answer).toMatchObject({ tag: "v1.0.0", sha: null });
});

test("where numberings compete, the hint names the rival and does not vouch for stable", async () => {
  const source = sourceOf(tags("v15.05 v15.06 v16.09 1.0.0 1.1.0 2.0.0 2.1.0".split(" ")));
  for (const query of [{}, { kind: "stable" }]) {
    expect((await resolveLatest(source, query)).hint).toContain("in doubt: it may be v16.09, or 2.1.0");
  }
});
