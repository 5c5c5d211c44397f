import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addReleases } from "../../stand-ins/github/reads.ts";
import { startRegistry } from "../../stand-ins/oci.ts";
import { serve } from "../../stand-ins/serve.ts";
import { tempFolder } from "../../support/folders.ts";
import { pushPolicy } from "../../support/policies.ts";
import { bumpline, cleanEnv, cliPath, isRunning } from "../../support/processes.ts";
import { filesIn, manifest, shell, startGate } from "./service.ts";

/** The built `bumpline serve`, on a free port. */
async function startServer(env) {
  const child = spawn(process.execPath, [await cliPath(), "serve"], { env: cleanEnv({ PORT: "0", ...env }) });
  const exited = once(child, "exit");
  const kill = (signal = "SIGKILL") => {
    child.kill(signal);
    return exited;
  };
  onTestFinished(() => kill());
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => {
      output += text;
    });
  }
  await expect.poll(() => output, { timeout: 30_000 }).toMatch(/http:\/\/127\.0\.0\.1:\d+/);
  return { url: /http:\/\/127\.0\.0\.1:\d+/.exec(output)[0], kill, output: () => output };
}

function commandsFor(shared, cwd) {
  const pipeline = (args, env) => bumpline(["pipeline", ...args], { cwd, env: { ...shared, ...env } });
  return { pipeline, json: async (...args) => JSON.parse((await pipeline([...args, "--json"])).stdout) };
}

it("pushes, runs, lists and removes on the local service, with nothing set", async () => {
  const [data, HOME] = [tempFolder(), tempFolder()];
  const text = manifest({
    sources: { word: shell('echo "{{ .word }} $PHRASE"', { environments: [{ name: "PHRASE" }] }) },
    targets: { note: { kind: "file", spec: { file: "note.txt", forcecreate: true } } },
  });
  const cwd = tempFolder({
    "updatecli.d/a.yaml": Buffer.from(`\uFEFF${text}`, "utf16le"),
    // A repository must not be able to say where the service is.
    ".bumpline/address": "http://elsewhere.invalid\n",
    "values.yaml": "word: hello\n",
    "failing.yaml": manifest({ sources: { bad: shell("exit 3") } }),
    "invalid.yaml": "sources:\n  s:\n    kind: nope\n",
  });
  const { pipeline, json } = commandsFor({ HOME }, cwd);
  expect(await pipeline(["list"])).toMatchObject({ code: 1, stderr: expect.stringContaining("no service was found") });
  expect((await pipeline(["history", "p", ".."])).stderr).toContain('".." is not a run\'s id');
  const server = await startServer({ BUMPLINE_DATA: data, HOME });

  const pushed = await pipeline(["push", "p", "-v", "values.yaml", "--secret", "PHRASE", "--schedule", "rate(1 day)"], {
    PHRASE: "open-sesame",
  });
  expect(pushed).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("next at"),
    stderr: expect.stringContaining("not published"),
  });
  const ran = await pipeline(["run", "p", "--exit-code"]);
  expect(ran).toMatchObject({
    code: 2,
    stdout: expect.stringMatching(/source word: hello \*\*\*.*\+hello \*\*\*.*1 would change/s),
  });
  const [{ id }] = (await json("history", "p")).runs;
  expect((await pipeline(["history", "p", id])).stdout).toContain("+hello ***");

  expect(await pipeline(["push", "q", "-c", "invalid.yaml"])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^invalid.yaml:\d: error: .*nope/),
  });
  await pipeline(["push", "q", "-c", join(cwd, "failing.yaml")]);
  const failed = await pipeline(["run", "q", "--json"]);
  expect([failed.code, JSON.parse(failed.stdout).pipelines[0].result]).toEqual([1, "failed"]);
  expect((await pipeline(["list"])).stdout).toMatch(/^ID .*\np +diff +rate\(1 day\) .* changed\nq .* failed\n$/);
  expect((await pipeline(["remove", "q"])).stdout).toBe("removed q\n");
  expect(await pipeline(["run", "q"])).toMatchObject({ code: 1, stderr: 'error: there is no pipeline "q"\n' });

  const key = readFileSync(join(data, "api-key"), "utf8").trim();
  const holders = filesIn(data).filter(({ bytes }) => bytes.includes("open-sesame") || bytes.includes(key));
  expect(holders.map(({ path }) => statSync(path).mode & 0o777)).toEqual([0o600, 0o600]);
  expect(server.output()).not.toMatch(new RegExp(`open-sesame|${key}`));

  const stranger = await serve(() => ({ json: {} }));
  onTestFinished(() => stranger.close());
  expect((await pipeline(["list"], { BUMPLINE_URL: stranger.url })).stderr).toContain("set BUMPLINE_API_KEY");
  expect(stranger.requests).toEqual([]);
});

it("keeps pipelines, secrets, schedules and history through kill -9, and frees the dead run's lock", async () => {
  const gate = await startGate();
  const data = tempFolder();
  const size = shell('echo "${#PHRASE}"', { environments: [{ name: "PHRASE" }] });
  const { pipeline, json } = commandsFor(
    { BUMPLINE_DATA: data },
    tempFolder({ "updatecli.yaml": manifest({ sources: { ...gate.sources, size } }) }),
  );
  const server = await startServer({ BUMPLINE_DATA: data, ...gate.env });
  const key = readFileSync(join(data, "api-key"), "utf8").trim();
  const { nextRunAt } = await json("push", "p", "--secret", "PHRASE=open-sesame", "--schedule", "rate(3 days)");
  const doomed = await json("run", "p", "--no-wait");
  const queued = await json("run", "p", "--no-wait");
  await expect.poll(gate.arrivals, { timeout: 20_000 }).toBe(1);
  await server.kill();
  expect((await pipeline(["list"])).stderr).toContain("does not answer");

  gate.open();
  const { url } = await startServer({ BUMPLINE_DATA: data, ...gate.env });
  // The queued run starts with no request to prompt it.
  await expect.poll(gate.arrivals, { timeout: 20_000 }).toBe(2);
  const get = async (path) => (await fetch(url + path, { headers: { authorization: `Bearer ${key}` } })).json();
  await expect.poll(() => get(`/v1/runs/${queued.id}`), { timeout: 20_000 }).toMatchObject({ result: "success" });
  expect((await get(`/v1/runs/${queued.id}`)).pipelines[0].steps.find(({ id }) => id === "size").value).toBe("11");
  const dead = await get(`/v1/runs/${doomed.id}`);
  expect([dead.result, dead.error, dead.pipelines[0].steps[0].value]).toEqual([
    "failed",
    expect.stringContaining("died"),
    "early",
  ]);
  expect((await json("list")).pipelines).toMatchObject([
    { id: "p", nextRunAt, currentRun: null, lastRun: { id: queued.id } },
  ]);
  expect((await json("history", "p")).runs.map(({ id }) => id)).toEqual([queued.id, doomed.id]);
  expect(Object.keys((await get("/openapi.json")).paths)).toContain("/v1/runs/{id}");
});

it("leaves no script running and no checkout behind when it is stopped", async () => {
  const [data, TMPDIR, notes] = [tempFolder(), tempFolder(), tempFolder({ pid: "" })];
  const cwd = tempFolder({
    "updatecli.yaml": manifest({ sources: { slow: shell(`echo $$ > ${notes}/pid; sleep 60`) } }),
  });
  const { pipeline } = commandsFor({ BUMPLINE_DATA: data }, cwd);
  const server = await startServer({ BUMPLINE_DATA: data, TMPDIR });
  await pipeline(["push", "p"]);
  await pipeline(["run", "p", "--no-wait"]);
  const pid = () => Number(readFileSync(join(notes, "pid"), "utf8"));
  await expect.poll(pid, { timeout: 20_000 }).toBeGreaterThan(0);
  expect(await server.kill("SIGTERM")).toEqual([0, null]);
  expect(readdirSync(TMPDIR)).toEqual([]);
  await expect.poll(() => isRunning(pid())).toBe(false);
});

it("removes the script of a killed service, which may hold a secret, at the next start", async () => {
  const env = { BUMPLINE_DATA: tempFolder(), TMPDIR: tempFolder() };
  const note = join(tempFolder({ pid: "" }), "pid");
  const cwd = tempFolder({ "updatecli.yaml": manifest({ sources: { slow: shell(`echo $$ > ${note}; sleep 60`) } }) });
  const { pipeline } = commandsFor({ BUMPLINE_DATA: env.BUMPLINE_DATA }, cwd);
  const server = await startServer(env);
  await pipeline(["push", "p"]);
  await pipeline(["run", "p", "--no-wait"]);
  const pid = () => Number(readFileSync(note, "utf8"));
  await expect.poll(pid, { timeout: 20_000 }).toBeGreaterThan(0);
  await server.kill();
  process.kill(-pid(), "SIGKILL");
  const scripts = () => readdirSync(env.TMPDIR, { recursive: true }).filter((name) => name.endsWith("script.sh"));
  expect(scripts()).toHaveLength(1);
  await startServer(env);
  expect(scripts()).toEqual([]);
});

it.each([
  [["--secret", "UNSET"], "--secret UNSET needs a name and a value"],
  [["--secret", "EMPTY="], "--secret EMPTY needs a name and a value"],
  [["--secret", "hunter2hunter2"], "a --secret needs a name and a value"],
  [["--secret", "aHVudGVy/Mg=="], "a --secret needs a name and a value"],
  [["--secret", "A=b", "--remove-secret", "A"], "A is given to both"],
])("refuses %j, and never repeats what may be a value", async (flags, message) => {
  const { code, stderr } = await commandsFor({}, tempFolder({ "updatecli.yaml": "name: a" })).pipeline([
    "push",
    "p",
    ...flags,
  ]);
  expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/hunter|aHVud/);
});

it("pushes a compose file, whose policies the service pulls and whose credentials become secrets", async () => {
  const registry = await startRegistry();
  onTestFinished(() => registry.close());
  const says = (text) =>
    manifest({ sources: { word: shell(text, { environments: [{ name: "WHO" }, { name: "API_TOKEN" }] }) } });
  await pushPolicy(registry, "greet", "1.0.0", {
    "a.yaml": says("echo {{ .word }} $WHO"),
    "values.yaml": "word: hello",
  });
  const cwd = tempFolder({
    "updatecli-compose.yaml": `env_files: [.env]
policies:
  - policy: ${registry.host}/greet
  - { config: [local], values: [values.yaml] }`,
    ".env": "WHO=world\nAPI_TOKEN=very-secret-value\n",
    "local/deep/b.yaml": says("echo {{ .word }} $API_TOKEN"),
    "values.yaml": "word: bye",
  });
  const env = { HOME: tempFolder(), BUMPLINE_API_KEY: "a-key-for-this-test-alone" };
  const { url } = await startServer({ ...env, BUMPLINE_DATA: tempFolder(), BUMPLINE_ALLOWED_HOSTS: registry.host });
  const { pipeline, json } = commandsFor({ ...env, BUMPLINE_URL: url }, cwd);
  expect(await pipeline(["push", "all"])).toMatchObject({ code: 0, stdout: expect.stringContaining("API_TOKEN") });
  const { pipelines } = await json("run", "all");
  expect(pipelines.map(({ steps }) => steps[0].value)).toEqual(["hello world", "bye ***"]);
  const stored = await fetch(`${url}/v1/pipelines/all`, {
    headers: { authorization: `Bearer ${env.BUMPLINE_API_KEY}` },
  });
  expect(await stored.text()).toMatch(/^(?!.*very-secret).*"compose":"updatecli-compose.yaml"/);
});

it("runs a pipeline pushed with --watch for a release that came while the service was down", async () => {
  const github = await startGitHub();
  onTestFinished(() => github.close());
  const tool = github.addRepository("acme/tool");
  addReleases(tool, ["v1.0.0"]);
  const source = (repository) => ({ kind: "githubrelease", spec: { owner: "acme", repository } });
  const cwd = tempFolder({ "watch.yaml": manifest({ sources: { tool: source("tool"), gone: source("gone") } }) });
  const env = { ...github.env, BUMPLINE_DATA: tempFolder(), HOME: tempFolder(), BUMPLINE_WATCH_INTERVAL: "0.3" };
  const { pipeline, json } = commandsFor(env, cwd);
  const first = await startServer(env);
  expect((await pipeline(["push", "p", "-c", "watch.yaml", "--watch"])).stdout).toContain("watch: on");
  await first.kill();

  addReleases(tool, ["v1.1.0"]);
  await startServer(env);
  await expect
    .poll(async () => (await json("history", "p")).runs, { timeout: 30_000 })
    .toMatchObject([{ trigger: "watch", status: "finished" }]);
  expect((await pipeline(["list"])).stderr).toMatch(/p cannot watch .*acme\/gone.*asked again at/);
});
