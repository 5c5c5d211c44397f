import { describe, expect, it } from "vitest";
import { pipelineDetail, runDetail } from "../../../../functions/api/hosted/schemas.ts";
import {
  API_KEY,
  filesIn,
  manifest,
  shell,
  startGate,
  startService,
  TRIVIAL,
  useTables,
} from "../../../core/hosted/service.ts";

const newTable = useTables();
const ROUTES = [
  ["GET", "/v1/overview"],
  ["GET", "/v1/pipelines"],
  ...["PUT", "GET", "DELETE"].map((method) => [method, "/v1/pipelines/p"]),
  ...["POST", "GET"].map((method) => [method, "/v1/pipelines/p/runs"]),
  ["GET", `/v1/runs/${"0".repeat(32)}`],
];

describe("the API key", () => {
  it("is needed on every route", async () => {
    const { call, table } = await startService(newTable());
    for (const [method, path] of ROUTES) {
      for (const authorization of ["", "Bearer ", `Bearer ${API_KEY}x`, `Bearer ${API_KEY.slice(0, -1)}`, API_KEY]) {
        expect((await call(method, path, undefined, { authorization })).status, `${method} ${path}`).toBe(401);
      }
    }
    expect(table.written).toEqual([]);
    expect((await call("GET", "/v1/pipelines", undefined, { "x-api-key": API_KEY })).status).toBe(200);
  });

  it.each([undefined, "", " "])("closes the routes when it is %j", async (key) => {
    const { call } = await startService(newTable(), { apiKey: async () => key });
    const { status, body } = await call("GET", "/v1/pipelines", undefined, { authorization: "Bearer undefined" });
    expect([status, body.detail]).toEqual([401, expect.stringContaining("closed")]);
  });
});

describe("pipelines", () => {
  it("are created, replaced, read and removed", async () => {
    const { call, get, folder } = await startService(newTable());
    const body = {
      manifests: { "a.yaml": TRIVIAL },
      schedule: "cron(0 6 * * ? *)",
      timezone: "Asia/Tokyo",
      secrets: { A: "a-value" },
    };
    expect((await call("PUT", "/v1/pipelines/p", body)).status).toBe(201);
    expect((await call("PUT", "/v1/pipelines/p", { ...body, mode: "apply" })).status).toBe(200);
    expect(pipelineDetail.strict().parse(await get("/v1/pipelines/p"))).toMatchObject({
      mode: "apply",
      manifests: [{ path: "a.yaml", content: TRIVIAL }],
      secrets: ["A"],
      nextRunAt: expect.stringMatching(/T21:00:00/),
      lastRun: null,
    });
    expect((await call("DELETE", "/v1/pipelines/p")).status).toBe(204);
    for (const [method, path] of ROUTES.slice(3))
      expect((await call(method, path)).status, `${method} ${path}`).toBe(404);
    expect(filesIn(folder)).toEqual([]);
  });

  const upload = { "a.yaml": TRIVIAL };
  it.each([
    ['{"secrets": {"A": hunter2}}', /^the body is not JSON( at character \d+)?$/],
    [[], /the body: .*expected object/],
    [{}, /manifests: send some/],
    [{ manifests: upload, shedule: "x" }, /Unrecognized key: "shedule"/],
    [{ manifests: 3 }, /manifests: must be a list/],
    [{ manifests: [TRIVIAL] }, /to upload a file/],
    [{ manifests: ["updatecli.d"] }, /needs a repository/],
    [{ manifests: [0, 1].map(() => ({ path: "a.yaml", content: TRIVIAL })) }, /uploaded twice/],
    [{ manifests: { "a.txt": TRIVIAL } }, /no manifest was loaded.*a\.txt/],
    [{ manifests: upload, mode: "push" }, /mode: /],
    [{ repository: "../x" }, /repository: must be owner\/name/],
    [{ manifests: upload, schedule: "daily" }, /the schedule "daily" is not valid/],
    [{ manifests: upload, timezone: "UTC" }, /timezone: needs a schedule/],
    [{ manifests: upload, secrets: { "../key": "x" } }, /a name must be/],
    [{ manifests: upload, secrets: { A: "é".repeat(2049) } }, /secrets.A: must not be over 4096 bytes/],
    [
      { manifests: upload, secrets: Object.fromEntries(Array.from({ length: 51 }, (_, n) => [`S${n}`, "x"])) },
      /at most 50/,
    ],
    [{ manifests: { "a.yaml": "sources:\n  s:\n    kind: shel\n" } }, /a\.yaml:\d: .*shel/],
    [{ manifests: { "a.yaml": "{{ range until 99999 }}{{ range until 99999 }}{{ end }}{{ end }}" } }, /over the limit/],
  ])("refuses bad input and stores nothing (%#)", async (body, detail) => {
    const { call, table, folder } = await startService(newTable());
    const reply = await call("PUT", "/v1/pipelines/p", body);
    expect([reply.status, reply.body.detail]).toEqual([400, expect.stringMatching(detail)]);
    expect([...table.written, ...filesIn(folder)]).toEqual([]);
  });

  it("refuses bad ids, pages, sizes, methods and run options", async () => {
    const { call, push } = await startService(newTable());
    await push("p", TRIVIAL);
    const statusOf = async (...request) => (await call(...request)).status;
    for (const id of ["..%2Fx", "-x", "a%23b", "x".repeat(65)])
      expect(await statusOf("GET", `/v1/pipelines/${id}`)).toBe(400);
    for (const query of ["limit=0", "limit=101", "limit=x", "after=%00"])
      expect(await statusOf("GET", `/v1/pipelines?${query}`)).toBe(400);
    expect(await statusOf("PUT", "/v1/pipelines/p", "x".repeat(5 * 2 ** 20))).toBe(413);
    expect(await statusOf("PATCH", "/v1/pipelines/p")).toBe(405);
    expect(await statusOf("POST", "/v1/pipelines/p/runs", { mode: "diff" })).toBe(400);
  });

  it("gives up on manifests that together take too long to load", async () => {
    let seconds = 0;
    const clock = {
      get ahead() {
        return ++seconds * 1000;
      },
    };
    const { call } = await startService(newTable(), { clock });
    const manifests = Object.fromEntries(Array.from({ length: 30 }, (_, n) => [`${n}.yaml`, TRIVIAL]));
    expect((await call("PUT", "/v1/pipelines/p", { manifests })).body.detail).toContain("over the limit of 20 s");
  });

  it("keeps the working pipeline and its secrets when a push is refused", async () => {
    const { call, push, run } = await startService(newTable());
    await push("p", manifest({ sources: { size: shell('echo "${#A}"', { environments: [{ name: "A" }] }) } }), {
      secrets: { A: "12345" },
    });
    const refused = await call("PUT", "/v1/pipelines/p", {
      manifests: { "a.yaml": "a: [" },
      secrets: { A: "123456789" },
    });
    expect(refused.body.problems).toEqual([expect.objectContaining({ file: "a.yaml", severity: "error" })]);
    expect((await run("p")).steps.size.value).toBe("5");
  });

  it("takes values as files or as they are, partials, and a body with a byte-order mark", async () => {
    const { call, run } = await startService(newTable());
    const manifests = {
      "d/_name.yaml": "name: {{ .name }}\n",
      "d/a.yaml": "sources:\n  s:\n    kind: shell\n    spec:\n      command: echo {{ .n }}\n",
    };
    const text = "name: N\nn: 7\n";
    for (const values of [{ name: "N", n: 7 }, { "v.yaml": text }, [{ path: "v.yaml", content: text }]]) {
      await call("PUT", "/v1/pipelines/p", Buffer.from(`\uFEFF${JSON.stringify({ manifests, values })}`, "utf16le"));
      expect((await run("p")).pipelines).toMatchObject([{ name: "N", file: "d/a.yaml", steps: [{ value: "7" }] }]);
    }
  });

  it("pages pipelines by id and runs from the newest", async () => {
    const { get, push, run } = await startService(newTable());
    for (const id of ["c", "a", "b"]) await push(id, TRIVIAL);
    const runs = [await run("a"), await run("a"), await run("a")].map(({ id }) => id).reverse();
    for (const [path, key, ids] of [
      ["/v1/pipelines", "pipelines", ["a", "b", "c"]],
      ["/v1/pipelines/a/runs", "runs", runs],
    ]) {
      const first = await get(`${path}?limit=2`);
      const second = await get(`${path}?limit=2&after=${first.next}`);
      expect([...first[key], ...second[key]].map(({ id }) => id)).toEqual(ids);
      expect([second.next, (await get(`${path}?limit=3`)).next]).toEqual([null, null]);
    }
    expect((await get("/v1/pipelines")).pipelines[0].lastRun).toMatchObject({ id: runs[0], result: "success" });
  });
});

describe("runs", () => {
  it("show their steps as they go, and take turns", async () => {
    const gate = await startGate();
    const { get, push, start, platform } = await startService(newTable(), gate);
    await push("p", manifest({ sources: gate.sources }));
    const first = await start("p");
    await expect.poll(gate.arrivals, { timeout: 20_000 }).toBe(1);
    const others = await Promise.all([start("p"), start("p"), start("p")]);

    expect(new Set(others.map(({ id, status }) => `${id} ${status}`))).toEqual(new Set([`${others[0].id} queued`]));
    expect(runDetail.strict().parse(await get(`/v1/runs/${first.id}`))).toMatchObject({
      status: "running",
      result: null,
      pipelines: [{ steps: [{ value: "early" }, { pending: true, dependsOn: ["source#quick"] }] }],
    });
    expect(await get("/v1/pipelines/p")).toMatchObject({
      currentRun: { id: first.id },
      queuedRun: { id: others[0].id },
    });
    gate.open();
    await platform.idle();
    const { runs } = await get("/v1/pipelines/p/runs");
    expect(runs).toMatchObject([others[0].id, first.id].map((id) => ({ id, result: "success" })));
    expect(runs[0].startedAt >= runs[1].finishedAt).toBe(true);
  });

  it("are started once for one idempotency key", async () => {
    const { call, push, platform } = await startService(newTable());
    await push("p", TRIVIAL);
    const start = () => call("POST", "/v1/pipelines/p/runs", "{}", { "x-api-key": API_KEY, "idempotency-key": "k" });
    const first = await start();
    await platform.idle();
    expect([first.status, first.headers.get("location")]).toEqual([202, `/v1/runs/${first.body.id}`]);
    expect((await start()).body).toMatchObject({ id: first.body.id, status: "finished" });
  });

  it("fail with a failed step, and expire after 30 days", async () => {
    const { call, get, push, run, clock, folder, table } = await startService(newTable());
    await push("p", manifest({ sources: { bad: shell("echo why >&2; exit 3") } }));
    const { id, result, error, steps } = await run("p");
    expect([result, error, steps.bad.log]).toEqual(["failed", null, expect.stringContaining("why")]);
    clock.ahead = 29.9 * 86_400_000;
    expect((await call("GET", `/v1/runs/${id}`)).status).toBe(200);
    clock.ahead = 30.1 * 86_400_000;
    expect((await call("GET", `/v1/runs/${id}`)).status).toBe(404);
    expect(await get("/v1/pipelines/p/runs")).toEqual({ runs: [], next: null });
    expect(table.written.filter(({ pk, expires }) => /^(run|history)#/.test(pk) && !expires)).toEqual([]);
    await startService(table, { folder, clock });
    expect(filesIn(folder).filter(({ path }) => path.includes("/runs/"))).toEqual([]);
  });

  it("of a removed pipeline stay readable, and are not those of its successor", async () => {
    const { call, get, push, run } = await startService(newTable());
    await push("p", TRIVIAL, { secrets: { A: "old-value" } });
    const { id } = await run("p");
    await call("DELETE", "/v1/pipelines/p");
    expect(await push("p", TRIVIAL)).toMatchObject({ lastRun: null, secrets: [] });
    expect((await get("/v1/pipelines/p/runs")).runs).toEqual([]);
    expect((await get(`/v1/runs/${id}`)).result).toBe("success");
  });

  it("start no further step once their pipeline is removed", async () => {
    const gate = await startGate();
    const { call, get, push, start, platform } = await startService(newTable(), { env: gate.env });
    await push(
      "p",
      manifest({
        sources: {
          ...gate.sources,
          again: { kind: "http", spec: { url: `${gate.sources.held.spec.url}?again` }, dependson: ["held"] },
        },
      }),
    );
    const { id } = await start("p");
    await expect.poll(gate.arrivals, { timeout: 20_000 }).toBe(1);
    await call("DELETE", "/v1/pipelines/p");
    gate.open();
    await platform.idle();
    expect(await get(`/v1/runs/${id}`)).toMatchObject({ result: "failed", error: 'the pipeline "p" has been removed' });
    expect(gate.arrivals()).toBe(1);
  });

  it("carry a 5 MB value between steps, in small items and in a reply that a Lambda can give", async () => {
    const { call, push, run, table } = await startService(newTable());
    const sources = { big: shell("head -c 3932160 /dev/urandom | base64 | tr -d '\\n'") };
    const targets = {
      keep: { kind: "file", spec: { file: "big.txt", forcecreate: true } },
      size: { ...shell("wc -c < big.txt"), disablesourceinput: true, dependson: ["keep"] },
    };
    await push("p", manifest({ sources, targets }));
    const { id, steps, truncated } = await run("p");
    expect([steps.size.message.trim(), truncated]).toEqual(["5242880", true]);
    expect(steps.big.value).toMatch(/… \(\d+ more characters\)$/);
    expect(JSON.stringify((await call("GET", `/v1/runs/${id}`)).text).length).toBeLessThan(6 * 2 ** 20);
    expect(Math.max(...table.written.map(({ sealed, data }) => (sealed ?? data ?? "").length))).toBeLessThan(20_000);
  });

  it("take 200 manifests", async () => {
    const gate = await startGate();
    const { push, run } = await startService(newTable(), gate);
    const one = (n) => [`${n}.yaml`, manifest({ name: `M${n}`, sources: { quick: gate.sources.quick } })];
    await push("p", Object.fromEntries(Array.from({ length: 200 }, (_, n) => one(n))));
    const { pipelines } = await run("p");
    expect(pipelines.map(({ steps }) => steps[0].value)).toEqual(Array(200).fill("early"));
  });
});

it("describes each of its routes for /openapi.json", async () => {
  const { paths, components } = (await startService(newTable())).routes.openapi();
  const described = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method} ${path}`),
  );
  const expected = ROUTES.map(([method, path]) => `${method.toLowerCase()} ${path.replace(/\/(p\b|0+)/, "/{id}")}`);
  expect(described.sort()).toEqual([...expected, "post /v1/webhooks/github"].sort());
  expect(paths["/v1/pipelines/{id}"].put.requestBody.content["application/json"].schema.properties).toHaveProperty(
    "schedule",
  );
  expect(components.securitySchemes.apiKey.scheme).toBe("bearer");
});
