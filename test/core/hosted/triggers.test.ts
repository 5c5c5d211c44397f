import { describe, expect, it, onTestFinished } from "vitest";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addReleases, addTags } from "../../stand-ins/github/reads.ts";
import { manifest, startGate, startService, TRIVIAL, useTables } from "./service.ts";

const newTable = useTables();
const HOUR = 3_600_000;
const release = { kind: "githubrelease", spec: { owner: "Acme", repository: "Tool" } };
const about = (rest, name = "acme/tool") => ({ ...rest, repository: { full_name: name } });
const PUBLISHED = about({ action: "published", release: { draft: false } });

async function withGitHub(env = {}) {
  const github = await startGitHub();
  onTestFinished(() => github.close());
  const tool = github.addRepository("acme/tool", { files: { "README.md": "tool\n" } });
  addTags(tool, ["v1.0.0"]);
  addReleases(tool, ["v1.0.0"]);
  return { github, tool, ...(await startService(newTable(), { env: { ...github.env, ...env } })) };
}

describe("the webhook", () => {
  it("refreshes the cache and starts the pipelines whose sources watch the repository, once", async () => {
    const { github, push, get, deliver, expired, platform } = await withGitHub({ GITHUB_TOKEN: "service-token" });
    const tag = { kind: "gittag", spec: { url: `${github.url}/acme/tool.git` } };
    const scms = { up: { kind: "github", spec: release.spec } };
    expect((await push("release", manifest({ sources: { release } }))).watches).toEqual(["Acme/Tool"]);
    await push("tag", manifest({ sources: { tag } }));
    await push("tag-of-scm", manifest({ scms, sources: { tag: { kind: "gittag", scmid: "up" } } }));
    await push(
      "other",
      manifest({ sources: { release: { ...release, spec: { owner: "acme", repository: "tool2" } } } }),
    );
    await push(
      "condition",
      manifest({
        conditions: { release: { ...release, spec: { ...release.spec, tag: "v1.0.0" }, disablesourceinput: true } },
      }),
    );

    const first = await deliver("release", PUBLISHED);
    await platform.idle();
    expect([first.status, expired]).toEqual([202, [{ owner: "acme", repo: "tool" }]]);
    expect((await deliver("release", PUBLISHED)).body).toEqual(first.body);
    const started = (await get("/v1/pipelines")).pipelines.filter(({ lastRun }) => lastRun);
    expect(started).toMatchObject(
      ["release", "tag", "tag-of-scm"].map((id) => ({ id, lastRun: { trigger: "webhook", result: "success" } })),
    );
    expect(JSON.stringify(github.requests.map(({ headers }) => headers))).not.toMatch(/authorization/);
  });

  it("queues one more run for events that arrive during a run", async () => {
    const gate = await startGate();
    const { push, get, start, deliver, platform } = await withGitHub(gate.env);
    await push("p", manifest({ sources: { ...gate.sources, release } }));
    await start("p");
    for (const delivery of ["a", "b", "c"]) await deliver("release", PUBLISHED, { delivery });
    gate.open();
    await platform.idle();
    expect((await get("/v1/pipelines/p/runs")).runs).toMatchObject([
      { trigger: "webhook", result: "success" },
      { trigger: "manual" },
    ]);
  });

  it("tells news from other events", async () => {
    const { push, deliver, expired } = await withGitHub();
    await push("p", manifest({ sources: { release } }));
    const cases = [
      ["create", about({ ref_type: "tag", ref: "v2" }), "run"],
      ["push", about({ ref: "refs/tags/v2", deleted: false }), "run"],
      ["release", `payload=${encodeURIComponent(JSON.stringify(PUBLISHED))}`, "run"],
      ["release", about({ action: "published" }, "acme/unwatched"), "refresh"],
      ["release", about({ action: "created", release: { draft: true } }), "refresh"],
      ["release", about({ action: "deleted" }), "refresh"],
      ["delete", about({ ref_type: "tag" }), "refresh"],
      ["push", about({ ref: "refs/tags/v2", deleted: true }), "refresh"],
      ["push", about({ ref: "refs/heads/main" }), "ignore"],
      ["create", about({ ref_type: "branch" }), "ignore"],
      ["ping", { zen: "Keep it simple." }, "ignore"],
    ];
    for (const [at, [event, payload, expected]] of cases.entries()) {
      const { body } = await deliver(event, payload, { delivery: `d-${at}` });
      const refreshed = expired.splice(0).length > 0;
      expect(body.runs.length > 0 && refreshed ? "run" : refreshed ? "refresh" : "ignore", `case ${at}`).toBe(expected);
    }
  });

  it("takes nothing unsigned, wrongly signed or malformed, and nothing at all without a secret", async () => {
    const { call, deliver, expired } = await startService(newTable());
    const closed = await startService(newTable(), { webhookSecret: async () => "" });
    const replies = [
      await call("POST", "/v1/webhooks/github", PUBLISHED),
      await deliver("release", PUBLISHED, { secret: "another" }),
      await closed.deliver("release", PUBLISHED, { secret: "" }),
      await deliver("release", "{"),
      await deliver("release", about({}, "no-owner")),
    ];
    expect([replies.map(({ status }) => status), expired]).toEqual([[401, 401, 401, 400, 400], []]);
  });
});

describe("local schedules", () => {
  async function countAfter(service, hours) {
    service.clock.ahead = hours * HOUR;
    await Promise.all([service.platform.tick(), service.platform.tick()]);
    await service.platform.idle();
    return (await service.get("/v1/pipelines/p/runs")).runs.filter(({ trigger }) => trigger === "schedule").length;
  }

  it("fire on time, keep their beat across pushes, and stop when taken away", async () => {
    const service = await startService(newTable());
    const { nextRunAt } = await service.push("p", TRIVIAL, { schedule: "rate(1 hour)" });
    expect(await countAfter(service, 0.9)).toBe(0);
    expect((await service.push("p", TRIVIAL, { schedule: "rate(1 hour)" })).nextRunAt).toBe(nextRunAt);
    expect([await countAfter(service, 1.1), await countAfter(service, 1.2), await countAfter(service, 2.1)]).toEqual([
      1, 1, 2,
    ]);
    await service.push("p", TRIVIAL);
    expect(await countAfter(service, 5)).toBe(2);
  });

  it("make up for downtime with one run, however often the service restarts", async () => {
    let service = await startService(newTable());
    await service.push("p", TRIVIAL, { schedule: "rate(1 hour)" });
    for (const hours of [5.5, 5.6]) {
      service.platform.close();
      service = await startService(service.table, { folder: service.folder, clock: { ahead: hours * HOUR } });
      expect(await countAfter(service, hours)).toBe(1);
    }
    expect(await countAfter(service, 6.1)).toBe(2);
  });
});
