import { createHash, randomBytes } from "node:crypto";
import { describe, expect, it, onTestFinished } from "vitest";
import { errorReply, signerOf } from "../../stand-ins/aws/index.ts";
import { pathOf, transitionsOf } from "../../stand-ins/aws/step-functions.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { serve } from "../../stand-ins/serve.ts";
import { addProject, applying, commitsIn, manifest, shell, TOKEN } from "../../support/aws/projects.ts";
import { useDeployment } from "../../support/aws/use-deployment.ts";
import { tempFolder } from "../../support/folders.ts";
import { bumpline } from "../../support/processes.ts";

const site = useDeployment();

const WORKERS = ["Source", "Condition", "Target", "Shell"];
const workersOf = ({ execution }) => pathOf(execution).filter((name) => WORKERS.includes(name));

describe("the state machine gives the command's reports and commits", () => {
  /** Each side has a GitHub of its own, and commits made at different times have different hashes. */
  function outcome(github, { repository }, pipelines) {
    const pulls = (repository.pulls ?? []).map(({ title, body }) => ({ title, body }));
    const text = JSON.stringify({ pipelines, pulls }).replaceAll(github.url, "GITHUB");
    return { ...JSON.parse(text.replace(/\b[0-9a-f]{40}\b/g, "SHA")), commits: commitsIn(repository) };
  }

  it.each([
    ["a YAML bump, with no task", "api", {}, ["Source", "Condition", "Target"], 1],
    ["a bump with a script", "script", { command: "scripts/lock.sh" }, WORKERS, 2],
    ["a plain git remote, in one task", "git", { scm: "git", command: "scripts/lock.sh" }, ["Source", "Shell"], 2],
    ["a script that fails", "broken", { command: "echo no >&2; false" }, WORKERS, 0],
  ])("%s", async (_, name, options, workers, commits) => {
    const github = await startGitHub();
    onTestFinished(() => github.close());
    const [hosted, local] = [addProject(site.github, name), addProject(github, name)];

    await site.push(name, applying({ "tool.yaml": hosted.bump(options) }));
    const run = await site.run(name);
    const { stdout } = await bumpline(["apply", "-c", "tool.yaml", "--json"], {
      cwd: tempFolder({ "tool.yaml": local.bump(options) }),
      env: { ...github.env, GITHUB_TOKEN: TOKEN },
    });

    expect(run.result, JSON.stringify(run.pipelines)).toBe(commits ? "changed" : "failed");
    expect(outcome(site.github, hosted, run.pipelines)).toEqual(outcome(github, local, JSON.parse(stdout).pipelines));
    expect(Object.values(commitsIn(hosted.repository)).flat()).toHaveLength(commits);
    expect(workersOf(run)).toEqual(workers);
    expect(run.execution.status).toBe("SUCCEEDED");
  });
});

it("reads manifests and scripts from the home repository, and publishes nothing in diff mode", async () => {
  const text = manifest("home", {
    sources: { version: shell("echo v2.0.0") },
    targets: { lock: shell("scripts/lock.sh") },
  });
  const { repository } = addProject(site.github, "home", { "updatecli.d/lock.yaml": text });
  await site.push("home", { repository: "acme/home", secrets: { GITHUB_TOKEN: TOKEN } });
  const run = await site.run("home");
  expect(run.steps.lock).toMatchObject({ result: "changed", changes: [{ file: "lock.txt" }] });
  expect(commitsIn(repository)).toEqual({});
});

it("reads and makes tags and branches, although Lambda has no git", async () => {
  const { repository, scms } = addProject(site.github, "refs");
  const text = manifest("refs", {
    scms: { repo: scms.github },
    sources: { tag: { kind: "gittag", spec: { url: `${site.github.url}/acme/refs-tool.git` } } },
    targets: {
      makeTag: { kind: "gittag", scmid: "repo", spec: { message: "Release" } },
      makeBranch: { kind: "gitbranch", scmid: "repo", disablesourceinput: true, spec: { branch: "stable" } },
    },
  });
  await site.push("refs", applying({ "a.yaml": text }));
  const run = await site.run("refs");
  expect(run.result, JSON.stringify(run.pipelines)).toBe("changed");
  const head = repository.resolve("main");
  expect([repository.resolve("v1.2.0^{commit}"), repository.resolve("stable")]).toEqual([head, head]);
});

it("starts one task for commands with other steps between them", async () => {
  const write = (file, sourceid) => ({ kind: "file", sourceid, spec: { file, forcecreate: true } });
  const manifests = Object.fromEntries(
    ["a", "b", "c"].map((id) => [
      `${id}.yaml`,
      manifest(id, {
        sources: { [id]: shell(`ls | tr -d '\\n'; echo ${id}`) },
        targets: { [`to-${id}`]: write(id, id) },
      }),
    ]),
  );
  await site.push("shared", { manifests, mode: "apply" });
  const run = await site.run("shared");
  expect(run.steps.c.value).toBe("abc");
  expect(workersOf(run)).toEqual(["Shell", "Target"]);
});

it("gives a fresh task to a command that may outlast the first one", async () => {
  const sources = {
    a: shell("echo a"),
    b: { kind: "shell", spec: { command: "echo b", timeout: "55m" } },
    c: shell("echo c"),
  };
  await site.push("long", { manifests: { "a.yaml": manifest("long", { sources }) } });
  const run = await site.run("long");
  expect([run.result, ...workersOf(run)]).toEqual(["success", "Shell", "Shell"]);
});

it("gives a command its pipeline's secrets and nothing of the task's, and masks them", async () => {
  const environments = [{ name: "PATH" }, { name: "PASSWORD" }];
  const sources = {
    variables: { kind: "shell", spec: { command: "env", environments } },
    failing: { kind: "shell", spec: { command: 'echo "bad $PASSWORD" >&2; exit 3', environments } },
    keys: { kind: "shell", spec: { command: "env", environments: [{ name: "AWS_SECRET_ACCESS_KEY" }] } },
  };
  await site.push("secret", {
    manifests: { "a.yaml": manifest("secret", { sources }) },
    secrets: { PASSWORD: "pipeline-secret-password" },
  });
  const run = await site.run("secret");
  expect(run.steps.variables.value).toMatch(/^PASSWORD=\*+$/m);
  expect(run.steps.variables.value).not.toMatch(/AWS_|BUMPLINE_/);
  expect(run.steps.failing.result).toBe("failed");
  expect(JSON.stringify(run.pipelines)).not.toMatch(/pipeline-secret|dummy-secret/);
});

it("keeps secrets whole that Parameter Store would take for a reference", async () => {
  const secrets = { BRACES: `{{ssm:é}}${"x".repeat(4086)}`, MARKED: "bumpline-base64:YQ==" };
  const digests = Object.keys(secrets).map((name) => [name, shell(`echo {{ requiredEnv \`${name}\` | sha256sum }}`)]);
  const manifests = { "a.yaml": manifest("braces", { sources: Object.fromEntries(digests) }) };
  await site.push("braces", { manifests, secrets });
  const { steps } = await site.run("braces");
  for (const [name, value] of Object.entries(secrets)) {
    expect(steps[name].value).toBe(createHash("sha256").update(value).digest("hex"));
  }
});

describe("limits", () => {
  // The stand-ins refuse a state over 256 KiB, overrides over 8 KiB, an item over 400 KB and a reply over 6 MB.
  const largestState = ({ history }) => Math.max(...history.map(({ state }) => JSON.stringify(state ?? "").length));

  it("runs 200 manifests that edit one branch in a few rounds", async () => {
    const ids = Array.from({ length: 200 }, (_, at) => `tool-${String(at).padStart(3, "0")}`);
    const files = Object.fromEntries(ids.map((id) => [`pins/${id}.yaml`, "version: v1.0.0\n"]));
    const { scms } = addProject(site.github, "many", files);
    const one = (id) =>
      manifest(id, {
        pipelineid: "many",
        scms: { repo: scms.github },
        sources: {
          release: { kind: "githubrelease", spec: { owner: "acme", repository: "many-tool", token: "$TOKEN" } },
        },
        conditions: {
          has: { kind: "file", scmid: "repo", disablesourceinput: true, spec: { file: `pins/${id}.yaml` } },
        },
        targets: { pin: { kind: "yaml", scmid: "repo", spec: { file: `pins/${id}.yaml`, key: "$.version" } } },
      });
    await site.push("many", applying(Object.fromEntries(ids.map((id) => [`${id}.yaml`, one(id)])), { mode: "diff" }));
    const run = await site.run("many");

    expect(run.pipelines.map(({ result }) => result)).toEqual(ids.map(() => "changed"));
    // A transition adds at most 6 of the 25,000 events that a history holds.
    expect(transitionsOf(run.execution)).toBeLessThan(60);
    expect(largestState(run.execution)).toBeLessThan(8 * 1024);
  }, 180_000);

  it("carries a 5 MB value from a source through a condition to a target and a command", async () => {
    const value = randomBytes(3.75 * 1024 * 1024).toString("base64");
    const server = await serve(() => ({ body: value }));
    onTestFinished(() => server.close());
    const text = manifest("large", {
      sources: { large: { kind: "http", spec: { url: server.url } } },
      conditions: { up: { kind: "http", spec: { url: server.url } } },
      targets: {
        write: { kind: "file", spec: { file: "large.txt", forcecreate: true } },
        count: shell("wc -c < large.txt", { disablesourceinput: true, dependson: ["write"] }),
      },
    });
    await site.push("large", { manifests: { "a.yaml": text }, mode: "apply" });
    const run = await site.run("large");

    expect(run).toMatchObject({ result: "changed", truncated: true });
    expect(JSON.stringify(run.steps.count)).toContain(String(value.length));
    expect(workersOf(run)).toEqual(WORKERS);
    expect(largestState(run.execution)).toBeLessThan(1024);
  }, 180_000);
});

describe("triggers", () => {
  const trivial = { "a.yaml": manifest("trivial", { sources: { none: { kind: "file", spec: { file: "none" } } } }) };
  const historyOf = async (id) => (await site.get(`/v1/pipelines/${id}/runs`)).runs;

  it("says that a push was saved when Scheduler refuses its schedule, and leaves nothing old behind", async () => {
    await site.push("refused", { manifests: trivial, secrets: { OLD: "pipeline-secret-old" } });
    const refusal = errorReply("scheduler", { name: "ValidationException", message: "not so", status: 400 });
    site.aws.intercept = (request) => (signerOf(request).service === "scheduler" ? refusal : undefined);
    const pipeline = { manifests: trivial, schedule: "rate(1 day)", secrets: { OLD: null } };
    const { status, body } = await site.call("PUT", "/v1/pipelines/refused", pipeline);
    expect([status, body.detail]).toEqual([400, expect.stringMatching(/was saved, but not its schedule.*not so/)]);
    const kept = [...site.aws.parameters.keys(), ...site.aws.objects.keys()];
    expect(kept.filter((name) => name.includes("/refused/"))).toHaveLength(2);
  });

  it("keeps one schedule for a pipeline, in step with it", async () => {
    const { schedules } = site.aws;
    const { nextRunAt } = await site.push("timed", { manifests: trivial, schedule: "rate(6 hours)" });
    expect(schedules.get("timed")).toMatchObject({ GroupName: "Bumpline", ScheduleExpression: "rate(6 hours)" });
    expect(schedules.get("timed").StartDate).toBeCloseTo(Date.parse(nextRunAt) / 1000, -1);

    await site.push("timed", { manifests: trivial, schedule: "cron(0 6 ? * MON *)", timezone: "Europe/Berlin" });
    const schedule = schedules.get("timed");
    expect(schedule).toMatchObject({
      ScheduleExpression: "cron(0 6 ? * MON *)",
      ScheduleExpressionTimezone: "Europe/Berlin",
    });
    expect(schedule.StartDate).toBeUndefined();

    await site.remove("timed");
    expect(schedules.has("timed")).toBe(false);
    expect(
      [...site.aws.parameters.keys(), ...site.aws.objects.keys()].filter((name) => name.includes("/timed/")),
    ).toEqual([]);
    expect(await site.aws.fire(schedule, "2026-01-05T05:00:00Z")).toEqual({});
  });

  it("runs once for a firing that is delivered again, during the run or after it", async () => {
    await site.push("twice", { manifests: trivial, schedule: "rate(1 day)" });
    const fire = (time) => site.aws.fire(site.aws.schedules.get("twice"), time);
    await fire("2026-01-01T00:00:00Z");
    await fire("2026-01-01T00:00:00Z");
    await site.aws.idle();
    await fire("2026-01-01T00:00:00Z");
    expect(await historyOf("twice")).toMatchObject([{ trigger: "schedule", status: "finished" }]);
    await fire("2026-01-02T00:00:00Z");
    expect(await historyOf("twice")).toHaveLength(2);
  });

  it("queues one more run for releases that are announced during a run", async () => {
    const project = addProject(site.github, "hook");
    await site.push("hook", applying({ "a.yaml": project.bump() }, { mode: "diff" }));
    const during = [];
    site.aws.around.Source = async (pass) => {
      while (during.length < 2) during.push(await site.announceRelease("acme/hook-tool"));
      return pass();
    };
    expect((await site.announceRelease("acme/hook-tool")).status).toBe(202);
    await site.aws.idle();

    const [second, first, ...others] = await historyOf("hook");
    expect([first.result, second.result, ...others]).toEqual(["changed", "changed"]);
    expect(during.map(({ body }) => body.runs)).toEqual([[second.id], [second.id]]);
    expect(second.startedAt >= first.finishedAt).toBe(true);
  });
});
