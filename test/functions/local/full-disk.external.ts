/** Fills a real file system: a tmpfs of 8 MB, mounted in a namespace of the service's own. Needs Linux's `unshare`. */
import { spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { appendFileSync, rmSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addTags } from "../../stand-ins/github/reads.ts";
import { tempFolder } from "../../support/folders.ts";
import { cliPath } from "../../support/processes.ts";
import { startListener } from "../../support/service.ts";

const API_KEY = "key-of-the-test";
const canMount = spawnSync("unshare", ["-rm", "mount", "-t", "tmpfs", "none", tempFolder()]).status === 0;
if (!canMount) console.warn("The full disk is not tested: this machine allows no mount in a user namespace.");

test.runIf(canMount)("on a full disk look-ups go on and writes get 503; with room again nothing is lost", async () => {
  const github = await startGitHub();
  onTestFinished(() => github.close());
  const disk = tempFolder();
  const mounted = `mount -t tmpfs -o size=8m none "$0" && echo mounted && exec sleep 300`;
  const holder = spawn("unshare", ["-rm", "sh", "-c", mounted, disk]);
  onTestFinished(() => void holder.kill());
  await once(holder.stdout, "data");
  const inside = `/proc/${holder.pid}/root${disk}`;
  const env = { ...github.env, PORT: "0", BUMPLINE_DATA: `${inside}/data`, BUMPLINE_API_KEY: API_KEY };
  const serve = async () => startListener([await cliPath(), "serve"], env);
  let service = await serve();
  onTestFinished(() => service.stop());

  async function call(method, path, json) {
    const headers = path.startsWith("/v1/latest") ? {} : { authorization: `Bearer ${API_KEY}` };
    const reply = await fetch(service.url + path, { method, headers, body: JSON.stringify(json) });
    return { status: reply.status, ...(await reply.json()) };
  }
  const manifests = { "a.yaml": "sources: { one: { kind: shell, spec: { command: echo 1 } } }" };
  const push = (id) => call("PUT", `/v1/pipelines/${id}`, { manifests });
  async function lookUp(name) {
    const tags = Array.from({ length: 300 }, () => `v0.1.0-${randomBytes(20).toString("hex")}`);
    addTags(github.addRepository(`acme/${name}`, { files: { a: "" } }), [...tags, "v1.0.0"]);
    return call("GET", `/v1/latest/acme/${name}?kind=stable`);
  }
  expect(await push("before")).toMatchObject({ status: 201 });

  expect(() => {
    for (let pages = 0; pages < 4096; pages++) appendFileSync(`${inside}/filler`, Buffer.alloc(4096));
  }).toThrow("ENOSPC");
  for (const name of ["a", "b", "c"]) expect(await lookUp(name)).toMatchObject({ tag: "v1.0.0" });
  const refusal = { status: 503, detail: expect.stringMatching(/no space left/i) };
  expect(await push("during")).toMatchObject(refusal);
  expect(await call("POST", "/v1/pipelines/before/runs")).toMatchObject(refusal);
  expect(await call("GET", "/v1/pipelines")).toMatchObject({ pipelines: [{ id: "before" }] });

  rmSync(`${inside}/filler`);
  await expect.poll(async () => (await push("after")).status, { timeout: 10_000, interval: 200 }).toBe(201);
  const { id } = await call("POST", "/v1/pipelines/before/runs");
  await expect.poll(async () => (await call("GET", `/v1/runs/${id}`)).result, { timeout: 20_000 }).toBe("success");

  await service.stop("SIGKILL");
  service = await serve();
  expect((await call("GET", "/v1/pipelines")).pipelines.map(({ id }) => id)).toEqual(["after", "before"]);
  expect(await call("GET", `/v1/runs/${id}`)).toMatchObject({ result: "success" });
});
