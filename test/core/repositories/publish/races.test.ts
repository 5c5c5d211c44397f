import { describe, expect, it } from "vitest";
import { isWrite } from "../../../stand-ins/github/writes.ts";
import { BRANCH, PINS, pin, setUp } from "../support.ts";

describe("a base that moves before a run's second attempt", () => {
  it("costs the branch none of the changes that the steps found on it", async () => {
    const { github, site, run, manifest, show } = await setUp();
    await run(manifest({ targets: { a: pin("tool", "v2.0.0") } }));
    github.intercept = (request) => {
      if (!isWrite(request)) return undefined;
      github.intercept = undefined;
      site.commit({ "news.txt": "" });
      return { status: 502, body: "" };
    };
    await run(manifest({ targets: { a: pin("tool", "v2.0.0"), b: pin("other", "v3.0.0") } }));
    expect(show()).toBe("# pinned\ntool: v2.0.0\nother: v3.0.0\n");
  });

  it("does not close the pull request", async () => {
    const { github, site, run, states } = await setUp();
    await run();
    github.intercept = async ({ path }, pass) => {
      if (!path.endsWith("/pulls")) return undefined;
      github.intercept = undefined;
      const reply = await pass();
      // GitHub's pull requests lag behind their branches.
      reply.json[0].head.sha = site.commit({ "news.txt": "" });
      return reply;
    };
    await run();
    expect(states()).toEqual(["open"]);
  });
});

it("makes one pull request when runs with commitusingapi race", async () => {
  const { site, run, manifest, show, states } = await setUp();
  const racers = [pin("tool", "v2.0.0"), pin("other", "v3.0.0")];
  const runs = await Promise.all(
    racers.map((target) => run(manifest({ scm: { commitusingapi: true }, targets: { target } }))),
  );
  expect(runs.map(({ pipeline }) => pipeline.error)).toEqual([null, null]);
  expect([show(), states()]).toEqual(["# pinned\ntool: v2.0.0\nother: v3.0.0\n", ["open"]]);
  expect(site.git(["branch", "--format=%(refname:short)"])).toBe(`main\n${BRANCH}`);
});

it("opens no pull request for a branch that is merged a moment before", async () => {
  const { github, site, run, states } = await setUp();
  github.intercept = ({ method, path }) => {
    if (method === "POST" && path.endsWith("/pulls")) site.git(["update-ref", "refs/heads/main", BRANCH]);
  };
  expect([(await run()).pipeline.error, states()]).toEqual([null, []]);
});

it("closes a pull request that the base has overtaken, also when its target is skipped", async () => {
  const { site, run, manifest, states } = await setUp();
  const targets = { a: pin("tool", "v2.0.0") };
  await run(manifest({ targets }));
  site.commit({ "pins.yaml": PINS.replace("tool: v1", "tool: v3") });
  await run({ "other.yaml": manifest({ name: "Other", targets: { b: pin("other", "v1.0.0") } }) });
  expect(states()).toEqual(["open"]);
  await run(manifest({ targets, conditions: { no: { kind: "shell", spec: { command: "false" } } } }));
  expect(states()).toEqual(["closed"]);
});
