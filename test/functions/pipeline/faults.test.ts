import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { overQuota } from "../../stand-ins/aws/ecs.ts";
import { errorReply, signerOf } from "../../stand-ins/aws/index.ts";
import { stateError } from "../../stand-ins/aws/processes.ts";
import { pathOf, statesOf } from "../../stand-ins/aws/step-functions.ts";
import { addProject, applying, commitsIn, manifest, shell } from "../../support/aws/projects.ts";
import { useDeployment } from "../../support/aws/use-deployment.ts";
import { tempFolder } from "../../support/folders.ts";

const site = useDeployment();

const FUNCTIONS = ["Plan", "Next steps", "Source", "Condition", "Target", "Publish"];
let count = 0;

/** A pipeline that passes through every state, and whose command notes each of its starts. `second` adds a branch on that scm. */
async function register({ script = true, second = undefined, ...options } = {}) {
  const id = `fault-${count++}`;
  const starts = join(tempFolder({ starts: "" }), "starts");
  const command = script ? `echo >> ${starts}; scripts/lock.sh` : undefined;
  const { repository, bump } = addProject(site.github, id);
  const other = second && { "other.yaml": bump({ id: "other", scm: second }) };
  await site.push(id, applying({ "tool.yaml": bump({ command, ...options }), ...other }));
  const effects = () => ({
    commands: readFileSync(starts).length,
    commits: Object.values(commitsIn(repository)).flat().length,
    pulls: repository.pulls?.length ?? 0,
  });
  return { id, effects };
}

const ONCE = { commands: 1, commits: 2, pulls: 1 };
const ONCE_WITHOUT_SCRIPT = { commands: 0, commits: 1, pulls: 1 };

/** Has `fault` deal with a state's first visit. Gives the names of the states that it has met. */
function onFirstVisit(names, fault) {
  const met = [];
  for (const name of names) {
    site.aws.around[name] = (pass) => (met.includes(name) ? pass() : met.push(name) && fault(pass, name));
  }
  return met;
}

const expectChanged = (run) => expect(run.result, JSON.stringify(run.error ?? run.pipelines)).toBe("changed");

const raise = (name, cause) => () => Promise.reject(stateError(name, cause));

it("covers every task state", () => {
  const definition = JSON.parse(site.aws.stack.one("StepFunctions::StateMachine").DefinitionString);
  const tasks = statesOf(definition).flatMap(([name, { Type }]) => (Type === "Task" ? [name] : []));
  expect(tasks.toSorted()).toEqual([...FUNCTIONS, "Shell", "Record failure"].toSorted());
});

describe("a passing fault loses nothing and doubles nothing", () => {
  it("when each state is refused once", async () => {
    const { id, effects } = await register();
    const met = onFirstVisit([...FUNCTIONS, "Shell"], (_, name) =>
      raise(name === "Shell" ? "ECS.ThrottlingException" : "Lambda.TooManyRequestsException")(),
    );
    const run = await site.run(id);
    expectChanged(run);
    expect(met).toHaveLength(FUNCTIONS.length + 1);
    expect(run.execution.history.filter(({ type }) => type === "StateRetried")).toHaveLength(met.length);
    expect(effects()).toEqual(ONCE);
  });

  it("when each state does its work and its reply is lost", async () => {
    const { id, effects } = await register();
    const errors = { Shell: "ECS.ServerException", Source: "Runtime.OutOfMemory" };
    onFirstVisit([...FUNCTIONS, "Shell"], (pass, name) => pass().then(raise(errors[name] ?? "Sandbox.Timedout")));
    expectChanged(await site.run(id));
    expect(effects()).toEqual(ONCE);
  });

  it.each([
    ["github", ONCE],
    ["git", { ...ONCE, pulls: 0 }],
  ])("when every task is delivered twice at the same moment (%s)", async (scm, expected) => {
    const { id, effects } = await register({ scm });
    site.aws.around.any = async (pass) => (await Promise.all([pass(), pass()]))[1];
    const run = await site.run(id);
    expectChanged(run);
    expect(effects()).toEqual(expected);
  });

  it("when every task is delivered again after the run has ended", async () => {
    const { id, effects } = await register();
    const deliveries = [];
    site.aws.around.any = (pass) => deliveries.push(pass) && pass();
    const run = await site.run(id);
    for (const deliver of deliveries) await deliver();
    expect(await site.finish(run)).toEqual(run);
    expect(effects()).toEqual(ONCE);
  });

  it("when Publish dies just after each of its writes to GitHub", async () => {
    const { id, effects } = await register({ script: false });
    const isWrite = ({ method, path, body }) =>
      method !== "GET" && (path === "/api/graphql" ? body.includes("mutation") : /\/(refs|pulls)/.test(path));
    let deaths = 0;
    site.github.intercept = async (request, pass) => {
      if (!isWrite(request) || deaths === 2) return undefined;
      deaths++;
      await pass();
      for (const child of site.aws.lambda.find("Publish").busy) child.kill("SIGKILL");
      return { drop: true };
    };
    // The machine itself tries a function that died once more, and this one dies twice.
    site.aws.around.Publish = (pass) => pass().catch(() => pass());
    expectChanged(await site.run(id));
    expect([deaths, effects()]).toEqual([2, ONCE_WITHOUT_SCRIPT]);
  });

  it.each([
    ["dynamodb", "InternalServerError", 500],
    ["s3", "InternalError", 500],
  ])("when %s is out for longer than the SDK keeps trying", async (service, name, status) => {
    const { id, effects } = await register({ script: false });
    const met = onFirstVisit(["Plan", "Publish"], async (pass) => {
      site.aws.intercept = (request) => {
        const signer = signerOf(request);
        const isWorker = site.aws.iam.callerOf(signer.accessKeyId).role.name !== "Api";
        return isWorker && signer.service === service
          ? errorReply(service, { name, message: name, status })
          : undefined;
      };
      return pass().finally(() => {
        site.aws.intercept = undefined;
      });
    });
    const run = await site.run(id);
    const failures = run.execution.history.filter(({ type }) => type === "StateFailed");
    expect(failures.map((event) => event.Error)).toEqual(met.map(() => "PassingFault"));
    expectChanged(run);
    expect(effects()).toEqual(ONCE_WITHOUT_SCRIPT);
  });

  it.each([
    ["Source", "github", 1],
    ["Shell", "git", 0],
  ])("when the table refuses one item in the middle of a step (%s)", async (state, scm, pulls) => {
    const { id, effects } = await register({ script: false, scm });
    const refusal = errorReply("dynamodb", { name: "InternalServerError", message: "try later", status: 500 });
    onFirstVisit([state], (pass) => {
      site.aws.intercept = ({ body }) => (body.includes("once#") ? refusal : undefined);
      return pass().finally(() => {
        site.aws.intercept = undefined;
      });
    });
    const run = await site.run(id);
    expectChanged(run);
    expect(pathOf(run.execution).filter((name) => name === "Shell")).toHaveLength(state === "Shell" ? 2 : 0);
    expect(effects()).toEqual({ ...ONCE_WITHOUT_SCRIPT, pulls });
  });

  it.each([
    ["a function", undefined, 1],
    ["the task", "git", 2],
  ])("when GitHub asks for a longer wait than %s lives", async (_, second, commits) => {
    const { id, effects } = await register({ script: false, second });
    const limited = {
      status: 403,
      headers: { "retry-after": "3600" },
      json: { message: "You have exceeded a secondary rate limit" },
    };
    site.github.intercept = ({ method, path }) => {
      if (method !== "POST" || !path.endsWith("/pulls")) return undefined;
      site.github.intercept = undefined;
      return limited;
    };
    const run = await site.run(id);
    const { state } = run.execution.history.find(({ state }) => state?.name === "Wait");
    expect(state.input.seconds).toBeCloseTo(3600, -2);
    expectChanged(run);
    expect(effects()).toEqual({ ...ONCE_WITHOUT_SCRIPT, commits });
  });

  it("when a function has time for no step, or for only one branch", async () => {
    const { id, effects } = await register({ script: false, second: "github" });
    onFirstVisit(["Source", "Publish"], (pass) => pass({ timeoutMs: 60_000 }));
    const run = await site.run(id);
    const visits = pathOf(run.execution).filter((name) => name === "Source" || name === "Publish");
    expect(visits).toEqual(["Source", "Source", "Publish", "Publish"]);
    expectChanged(run);
    expect(effects()).toEqual({ commands: 0, commits: 2, pulls: 2 });
  });
});

describe("a lasting fault ends in a recorded run and a free lock", () => {
  async function expectRecovery({ id, effects }) {
    site.aws.around = {};
    expectChanged(await site.run(id));
    expect(effects()).toEqual(ONCE_WITHOUT_SCRIPT);
  }

  it("in each function, with no second try", async () => {
    const pipeline = await register({ script: false });
    for (const name of FUNCTIONS) {
      site.aws.around = { [name]: raise("LastingFault", { errorMessage: `${name} broke` }) };
      const run = await site.run(pipeline.id);
      expect(run).toMatchObject({ status: "finished", result: "failed", error: `${name} broke` });
      expect(run.execution.status).toBe("FAILED");
      expect(run.execution.history.map(({ type }) => type)).not.toContain("StateRetried");
    }
    expect(pipeline.effects().commits).toBe(0);
    await expectRecovery(pipeline);
  });

  it("in a function that is never available", async () => {
    const { id } = await register({ script: false });
    site.aws.around.Source = raise("Lambda.ServiceException", "Service Unavailable");
    expect(await site.run(id)).toMatchObject({
      result: "failed",
      error: expect.stringContaining("Service Unavailable"),
    });
  });

  it("in recording the failure, which EventBridge then reports", async () => {
    const pipeline = await register({ script: false });
    site.aws.around.any = raise("LastingFault");
    const { id } = await site.start(pipeline.id);
    await site.aws.idle();
    expect(site.aws.logs.filter((line) => line.includes(id) && line.includes('"FailedRuns":1'))).toHaveLength(1);
    expect(await site.finish({ id })).toMatchObject({ result: "failed", error: "the run's execution failed" });
    await expectRecovery(pipeline);
  });

  it.each([
    ["ABORTED", false, "the run was stopped in Step Functions"],
    ["TIMED_OUT", false, "the run reached its time limit"],
    ["ABORTED", true, expect.stringContaining("the run died")],
  ])("in an execution that is %s (its event is lost: %s)", async (status, losesEvents, error) => {
    const pipeline = await register({ script: false });
    site.aws.losesEvents = losesEvents;
    site.aws.around.Target = (_, { runId }) => site.aws.executions.get(runId).stop(status) ?? {};
    const { id } = await site.start(pipeline.id);
    await site.aws.idle();
    site.aws.aheadMs += 120_000;
    await expectRecovery(pipeline);
    const run = await site.finish({ id });
    expect(run).toMatchObject({ result: "failed", error, steps: { release: { value: "v1.2.0" } } });
  });
});

describe("the task", () => {
  const waitsOf = ({ execution }) =>
    execution.history.flatMap(({ type, state }) =>
      type === "StateEntered" && state.name === "Wait" ? [state.input.seconds] : [],
    );
  const stopped = raise("States.TaskFailed", { StoppedReason: "CannotPullContainerError: no such image" });

  it("is started again when it did not come up", async () => {
    const { id, effects } = await register();
    onFirstVisit(["Shell"], stopped);
    expectChanged(await site.run(id));
    expect(effects()).toEqual(ONCE);
  });

  it("is given up after three such tries, with the reason", async () => {
    const { id } = await register();
    site.aws.around.Shell = stopped;
    const run = await site.run(id);
    expect(run).toMatchObject({ result: "failed", error: expect.stringContaining("CannotPullContainerError") });
    expect(pathOf(run.execution).filter((name) => name === "Shell")).toHaveLength(3);
    expect(waitsOf(run)).toEqual([30, 60]);
  });

  it("gives its container's reason, its exit code and its id", async () => {
    const { id } = await register();
    site.aws.around.Shell = raise("States.TaskFailed", {
      TaskArn: "arn:aws:ecs:us-east-1:123456789012:task/cluster/0123abcd",
      StoppedReason: "Essential container in task exited",
      Containers: [
        { ExitCode: 0 },
        { ExitCode: 137, Reason: "OutOfMemoryError: Container killed due to memory usage" },
      ],
    });
    expect((await site.run(id)).error).toMatch(
      /\(OutOfMemoryError: Container killed.*, exit code 137, task 0123abcd\)/,
    );
  });

  it("waits its turn while Fargate's quota is used up, and so does a throttled function", async () => {
    const { id, effects } = await register();
    const refusals = { Shell: 25, Target: 100 };
    const errors = { Shell: overQuota(), Target: stateError("Lambda.TooManyRequestsException") };
    for (const name of Object.keys(refusals)) {
      site.aws.around[name] = (pass) => (refusals[name]-- > 0 ? Promise.reject(errors[name]) : pass());
    }
    const run = await site.run(id);
    expectChanged(run);
    expect(waitsOf(run)).toHaveLength(5);
    expect(site.aws.logs.join("")).toContain('"TaskWaits":1');
    expect(effects()).toEqual(ONCE);
  });

  it("is given up when there is no room for hours", async () => {
    const { id } = await register();
    site.aws.around.Shell = () => {
      site.aws.aheadMs += 30 * 60_000;
      return Promise.reject(overQuota());
    };
    const { error } = await site.run(id);
    site.aws.aheadMs = 0;
    expect(error).toMatch(/no room for the task in 6 hours.*vCPUs/);
  });

  it("fails the command that it was stopped in, never repeats it, and goes on with the others", async () => {
    const marker = join(tempFolder(), "marker");
    const manifests = {
      "a.yaml": manifest("a", { sources: { stopped: shell(`echo >> ${marker}; sleep 20`) } }),
      "b.yaml": manifest("b", { sources: { later: shell("echo fine") } }),
    };
    await site.push("stopped", { manifests });
    const stop = (child) => vi.waitUntil(() => existsSync(marker), { timeout: 30_000 }).then(() => child.kill());
    onFirstVisit(["Shell"], (pass) => pass({ onStart: stop }));
    const { steps } = await site.run("stopped");
    expect(steps.stopped).toMatchObject({ result: "failed", error: expect.stringContaining("not run a second time") });
    expect(steps.later).toMatchObject({ result: "success", value: "fine" });
    expect(readFileSync(marker, "utf8")).toBe("\n");
  });
});
