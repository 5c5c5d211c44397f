import { describe, expect, it } from "vitest";
import { runSteps } from "../../../core/engine/scheduler.ts";
import { pipelineInput } from "../../../core/hosted/input.ts";
import { removePipeline, savePipeline } from "../../../core/hosted/register.ts";
import { failRun, finishRun } from "../../../core/hosted/run/finish.ts";
import { openRun } from "../../../core/hosted/run/open.ts";
import { planRun } from "../../../core/hosted/run/plan.ts";
import { advanceQueue, readQueue, requestRun } from "../../../core/hosted/run/queue.ts";
import { readReport } from "../../../core/hosted/run/report.ts";
import { createHost } from "../../../core/hosted/runtime/host.ts";
import { getPipeline } from "../../../core/hosted/store/pipelines.ts";
import { getRun, listRuns } from "../../../core/hosted/store/runs.ts";
import { folderBlobs, folderSecrets } from "../../../functions/local/files.ts";
import { tempFolder } from "../../support/folders.ts";
import { filesIn, manifest, shell, TRIVIAL, useTables } from "./service.ts";

const newTable = useTables();
const TWO_STEPS = manifest({ sources: { one: shell("echo 1"), two: shell("echo 2") } });

/** A platform whose executor only takes note, so that the test decides what happens to each run. */
async function setUp(text = TRIVIAL, rest = {}) {
  const folder = tempFolder();
  const [started, dead, schedules] = [new Set(), new Set(), new Map()];
  const platform = {
    table: newTable(),
    blobs: folderBlobs(`${folder}/blobs`),
    secrets: folderSecrets(`${folder}/secrets`),
    schedules: { set: async (id, schedule) => schedules.set(id, schedule), remove: async (id) => schedules.delete(id) },
    executor: { start: async (id) => started.add(id), isAlive: async (id) => started.has(id) && !dead.has(id) },
    notifyUrl: async () => undefined,
    now: Date.now,
  };
  const host = createHost({ env: { PATH: process.env.PATH }, folder: tempFolder() });
  const save = (on, text, rest) =>
    savePipeline(on, "p", pipelineInput.parse({ manifests: { "a.yaml": text }, ...rest }), host);
  if (text) await save(platform, text, rest);
  const history = async () => (await listRuns(platform, await getPipeline(platform, "p"), { limit: 100 })).runs;
  const request = (key, on = platform) => requestRun(on, "p", { type: "schedule", key });
  async function carryOut(id, on = platform) {
    const run = await planRun(on, id, host);
    if (run) await runSteps(run);
    return finishRun(on, id, host);
  }
  return { platform, host, folder, started, dead, schedules, save, history, request, carryOut };
}

/** The platform as a process sees it that dies after some writes. */
function mortal(platform, writes) {
  let left = writes;
  const wrap = (port) =>
    Object.fromEntries(
      Object.entries(port).map(([name, method]) => [
        name,
        async (...args) => {
          if (left < 0 || (/^(put|delete|set|remove|start)$/.test(name) && --left < 0)) throw new Error("died");
          return method(...args);
        },
      ]),
    );
  return {
    ...platform,
    ...Object.fromEntries(
      ["table", "blobs", "secrets", "schedules", "executor"].map((port) => [port, wrap(platform[port])]),
    ),
  };
}

/** Plays a scene again and again, dying one write later each time, until it gets through. */
async function atEveryWrite(scene) {
  let writes = 0;
  for (let died = true; died; writes++) {
    died = false;
    await scene((platform, work) =>
      work(mortal(platform, writes)).catch((error) => {
        expect((error.cause ?? error).message).toBe("died");
        died = true;
      }),
    );
  }
  expect(writes).toBeGreaterThan(3);
}

describe("dying between any two writes, and being delivered again", () => {
  it("starts a scheduled run once", () =>
    atEveryWrite(async (dying) => {
      const { platform, started, history, request } = await setUp();
      await dying(platform, (on) => request("06:00", on));
      const { id } = await request("06:00");
      expect([[...started], await history()]).toMatchObject([[id], [{ id, status: "running" }]]);
    }));

  it("ends the run with its report, and starts the queued one", () =>
    atEveryWrite(async (dying) => {
      const { platform, started, request, carryOut } = await setUp();
      const [first, second] = [await request("06:00"), await request("07:00")];
      await dying(platform, (on) => carryOut(first.id, on));
      const { report } = await readReport(platform, await carryOut(first.id));
      expect(report.pipelines).toMatchObject([{ result: "success", steps: [{ value: "1" }] }]);
      expect([...started]).toEqual([first.id, second.id]);
      expect(await readQueue(platform, "p")).toEqual({ running: second.id, last: first.id });
    }));

  it("saves a pipeline that runs, and removes it with no secret left", () =>
    atEveryWrite(async (dying) => {
      const { platform, folder, schedules, save, request, carryOut } = await setUp("");
      const settings = { schedule: "rate(1 hour)", secrets: { A: "a-value" } };
      await dying(platform, (on) => save(on, TRIVIAL, { ...settings, secrets: { FIRST_TRY: "b-value" } }));
      await save(platform, TRIVIAL, settings);
      expect([(await carryOut((await request()).id)).result, schedules.size]).toEqual(["success", 1]);
      await dying(platform, (on) => removePipeline(on, "p"));
      await removePipeline(platform, "p").catch((error) => expect(error.fault).toBe("not-found"));
      expect([filesIn(`${folder}/secrets`), schedules.size]).toEqual([[], 0]);
    }));
});

describe("the queue", () => {
  it("turns a burst into one run under way and one waiting", async () => {
    const { started, history, request } = await setUp();
    const runs = await Promise.all(Array.from({ length: 12 }, (_, at) => request(`time ${at % 6}`)));
    expect(new Set(runs.map(({ id }) => id)).size).toBe(2);
    expect([started.size, (await history()).map(({ status }) => status).sort()]).toEqual([1, ["queued", "running"]]);
  });

  it("runs nothing for a late second delivery, also of a request that joined another", async () => {
    const { started, request, carryOut } = await setUp();
    const runs = [await request("a"), await request("b"), await request("c")];
    for (const { id } of runs) await carryOut(id);
    expect([await request("a"), await request("b"), await request("c")]).toMatchObject(
      runs.map(({ id }) => ({ id, status: "finished" })),
    );
    expect(started.size).toBe(2);
  });

  it("marks a run that died as failed, keeps what it had done, and moves on", async () => {
    const { platform, host, dead, request } = await setUp(TWO_STEPS);
    const [first, second] = [await request(), await request()];
    await runSteps(await planRun(platform, first.id, host), { accept: (node) => node === 0 });
    dead.add(first.id);
    await advanceQueue({ ...platform, executor: { ...platform.executor, lagMs: 600_000 } }, "p");
    expect((await getRun(platform, first.id)).status).toBe("running");

    expect(await advanceQueue(platform, "p")).toEqual({ running: second.id, last: first.id });
    expect(await readReport(platform, await getRun(platform, first.id))).toMatchObject({
      record: { result: "failed", error: expect.stringContaining("died") },
      report: { pipelines: [{ result: "failed", steps: [{ value: "1" }, { pending: true }] }] },
    });
    expect(await openRun(platform, first.id, host)).toBeUndefined();
    expect((await finishRun(platform, first.id, host)).result).toBe("failed");
  });

  it("masks the reason of a failure, and leaves a finished run as it is", async () => {
    const { platform, host, request, carryOut } = await setUp(TRIVIAL, { secrets: { A: "a-secret" } });
    const { id } = await request();
    await planRun(platform, id, host);
    expect((await failRun(platform, id, "lost a-secret", {})).error).toBe("lost ***");
    const finished = await carryOut((await request()).id);
    expect(await failRun(platform, finished.id, "late", {})).toEqual(finished);
  });

  it("keeps the run of a pipeline that was made again from overlapping the old one's", async () => {
    const { platform, host, started, save, request } = await setUp();
    const [old] = [await request(), await request()];
    await removePipeline(platform, "p");
    await save(platform, TRIVIAL);
    const fresh = await request();
    expect(fresh.status).toBe("queued");
    await expect(planRun(platform, old.id, host)).rejects.toThrow("has been removed");
    await failRun(platform, old.id, "removed", {});
    expect([...started]).toEqual([old.id, fresh.id]);
  });
});

it("leaves one whole pipeline after simultaneous first pushes", async () => {
  const { platform, folder, schedules, save, request, carryOut } = await setUp("");
  const saves = await Promise.all([1, 2, 3, 4].map((n) => save(platform, TRIVIAL, { schedule: `rate(${n} days)` })));
  expect(saves.filter(({ created }) => created)).toHaveLength(1);
  expect(filesIn(folder)).toHaveLength(2);
  expect(schedules.get("p").expression).toBe((await getPipeline(platform, "p")).schedule.expression);
  expect((await carryOut((await request()).id)).result).toBe("success");
});

describe("the journal of two processes", () => {
  async function twoProcesses() {
    const { platform, host, request } = await setUp(TWO_STEPS);
    const { id } = await request();
    const runs = await Promise.all([planRun(platform, id, host), planRun(platform, id, host)]);
    return { runs, reopen: () => openRun(platform, id, host) };
  }

  it("keeps the first result, with its bytes and modes", async () => {
    const { runs, reopen } = await twoProcesses();
    const changes = new Map([
      ["__proto__", { bytes: Buffer.from(crypto.getRandomValues(new Uint8Array(60_000))), mode: "100755" }],
      ["gone", null],
    ]);
    expect(await runs[1].journal.read(0)).toBeUndefined();
    await runs[0].journal.record(0, { status: "changed", changes });
    await runs[1].journal.record(0, { status: "failed", changes: new Map([...changes].slice(0, 1)) });
    for (const { journal } of [...runs, await reopen()]) {
      expect(await journal.read(0)).toEqual({ status: "changed", changes });
      expect(await journal.statuses()).toEqual(new Map([[0, "changed"]]));
    }
  });

  it("agrees on one value, and hands on the secrets that a step learnt", async () => {
    const { runs, reopen } = await twoProcesses();
    const values = await Promise.all(runs.map(({ journal }, at) => journal.once("commit", async () => at)));
    expect(values[0]).toBe(values[1]);
    runs[0].services.masker.add("learnt-token");
    await runs[0].journal.record(0, { status: "success", value: "learnt-token" });
    const { journal, services } = await reopen();
    const { value } = await journal.read(0);
    expect([value, services.masker.mask(value)]).toEqual(["learnt-token", "***"]);
  });
});
