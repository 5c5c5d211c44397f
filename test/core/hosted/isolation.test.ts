import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, it, onTestFinished } from "vitest";
import { serve } from "../../stand-ins/serve.ts";
import { tempFolder } from "../../support/folders.ts";
import { filesIn, manifest, shell, startService, useTables } from "./service.ts";

const newTable = useTables();
const SECRET = "correct-horse-battery";
const templated = (parts) => manifest(parts).replace(/\{\{.*?\}\}/g, (action) => action.replaceAll('\\"', '"'));

async function server(handle) {
  const started = await serve(handle);
  onTestFinished(() => started.close());
  return started;
}

describe("secrets", () => {
  it("reach steps, and rest nowhere but in the secret store", async () => {
    const api = await server(({ headers }) => ({ body: `you sent ${headers["x-thing"]}` }));
    const { push, run, call, table, folder } = await startService(newTable(), {
      env: { BUMPLINE_ALLOWED_HOSTS: api.url },
    });
    const sources = {
      sent: { kind: "http", spec: { url: api.url, request: { headers: { "x-thing": '{{ requiredEnv "PLAIN" }}' } } } },
      shown: shell('echo "$PLAIN"; printf %s "$PLAIN" | base64 >&2', { environments: [{ name: "PLAIN" }] }),
    };
    const targets = { kept: { kind: "file", sourceid: "shown", spec: { file: "out.txt", forcecreate: true } } };
    const pushed = await push("p", templated({ sources, targets }), { secrets: { PLAIN: SECRET } });
    const { id, steps } = await run("p");

    expect(api.requests[0].headers["x-thing"]).toBe(SECRET);
    expect([steps.sent.value, steps.shown.value]).toEqual(["you sent ***", "***"]);
    expect(steps.kept.changes[0].diff).toContain("+***");
    const replies = await Promise.all(
      ["/v1/pipelines", "/v1/pipelines/p", `/v1/runs/${id}`].map((path) => call("GET", path)),
    );
    const stored = [
      ...table.written.flatMap(Object.values),
      ...filesIn(join(folder, "blobs")).map(({ bytes }) => bytes),
    ];
    const readable = stored.map((value) =>
      value?.[1] === 0x1f && value[2] === 0x8b ? gunzipSync(value.subarray(1)) : value,
    );
    const everything = [JSON.stringify(pushed), ...replies.map(({ text }) => text), ...readable.map(String)].join("\n");
    expect(everything).toContain("you sent ***");
    for (const form of [SECRET, btoa(SECRET)]) expect(everything).not.toContain(form);
  });

  it("stop the run when the store has lost one, instead of being read as empty", async () => {
    const { push, run, platform } = await startService(newTable());
    const using = templated({ sources: { s: shell('echo "v{{ env "A" }}"') } });
    await push("p", using, { secrets: { A: SECRET, B: "other-value" } });
    await platform.secrets.delete("pipelines/p/A");
    await push("p", using);
    expect(await run("p")).toMatchObject({ result: "failed", error: expect.stringContaining("has lost A: push") });
    await push("p", using, { secrets: { A: SECRET } });
    expect((await run("p")).steps.s.value).toBe("v***");
  });

  it("are kept when left out, removed by null, and masked in a refusal", async () => {
    const { push, call } = await startService(newTable());
    const needing = templated({ sources: { s: shell('echo {{ requiredEnv "A" }}') } });
    await push("p", needing, { secrets: { A: SECRET, B: "other-value" } });
    expect((await push("p", needing, { secrets: { B: null, C: "third" } })).secrets).toEqual(["A", "C"]);
    const put = (text, secrets) => call("PUT", "/v1/pipelines/p", { manifests: { "a.yaml": text }, secrets });
    expect((await put(needing, { A: null })).status).toBe(400);
    const refused = await put(templated({ sources: { s: { kind: '{{ env "A" }}' } } }));
    expect(refused.body.detail).toContain("***");
    expect(refused.text).not.toContain(SECRET);
  });

  it("of the service and of other pipelines are out of sight", async () => {
    const env = { GITHUB_TOKEN: "service-token", OTHER: "service-setting" };
    const { push, run, call } = await startService(newTable(), { env });
    const names = ["GITHUB_TOKEN", "OTHER", "THEIRS"];
    const sources = {
      template: shell(`echo [${[...names, "PATH", "HOME"].map((name) => `{{ env "${name}" }}`).join("")}]`),
      listed: shell('echo "[$GITHUB_TOKEN$OTHER$THEIRS]"', { environments: names.map((name) => ({ name })) }),
      inherited: shell('echo "[$GITHUB_TOKEN$OTHER$THEIRS]"; ls -A "$HOME"'),
    };
    await push("theirs", templated({ sources }), { secrets: { THEIRS: SECRET } });
    await push("p", templated({ sources }));
    expect(Object.values((await run("p")).steps).map(({ value }) => value)).toEqual(["[]", "[]", "[]"]);
    const asking = { "a.yaml": templated({ name: '{{ requiredEnv "GITHUB_TOKEN" }}' }) };
    expect((await call("PUT", "/v1/pipelines/p", { manifests: asking })).status).toBe(400);
  });
});

describe("without a home repository", () => {
  it("steps share an empty workspace, and the push says that nothing is published", async () => {
    const { push, run } = await startService(newTable());
    const sources = { before: shell("ls -A; mkdir d; echo 'v: 1' > d/a.yaml; echo x > gone; echo 2") };
    const targets = {
      bump: { kind: "yaml", spec: { file: "d/a.yaml", key: "$.v" } },
      after: { ...shell("rm gone; cat d/a.yaml"), disablesourceinput: true, dependson: ["bump"] },
    };
    const { warnings } = await push("p", manifest({ sources, targets }), { mode: "apply" });
    expect(warnings[0].message).toBe(
      'the target "bump" has no scmid, so its changes are reported as diffs and not published',
    );
    expect(warnings.at(-1).message).toMatch(
      /"bump" uses files, but with no home repository each run starts in an empty/,
    );
    for (const { steps, result } of [await run("p"), await run("p")]) {
      expect([result, steps.before.value, steps.after.message]).toEqual(["changed", "2", "v: 2"]);
      expect(steps.bump.changes[0].diff).toContain("-v: 1\n+v: 2");
      expect(steps.after.changes.map(({ file }) => file)).toEqual(["gone"]);
    }
  });

  it("the host's files can be neither read nor written", async () => {
    const host = tempFolder({ "a.yaml": "v: on-the-host\n" });
    const { push, run } = await startService(newTable());
    const paths = [
      `${host}/a.yaml`,
      `file://${host}/a.yaml`,
      `${"../".repeat(20)}${host}/a.yaml`,
      "link/a.yaml",
      "package.json",
    ];
    const steps = (prefix, make) =>
      Object.fromEntries(paths.map((file, at) => [prefix + at, { ...make(file), dependson: ["source#link"] }]));
    const sources = {
      link: shell(`ln -s ${host} link`),
      ...steps("read", (file) => ({ kind: "file", spec: { file } })),
      workdir: shell("cat a.yaml", { workdir: host }),
    };
    const targets = steps("write", (file) => ({
      kind: "yaml",
      disablesourceinput: true,
      spec: { file, key: "$.v", value: "new" },
    }));
    await push("p", manifest({ sources, targets }), { mode: "apply" });
    const { link, ...others } = (await run("p")).steps;
    expect([link.result, ...new Set(Object.values(others).map(({ result }) => result))]).toEqual(["success", "failed"]);
    expect(others.read0.error).toContain("outside the workspace");
    expect(JSON.stringify(others)).not.toContain("on-the-host");
    expect(filesIn(host).map(({ bytes }) => String(bytes))).toEqual(["v: on-the-host\n"]);
  });
});

it("URLs reach only the loopback server that the operator allows, also after a redirect", async () => {
  const closed = await server(() => ({ body: "private" }));
  const open = await server(({ path }) =>
    path === "/away" ? { status: 302, headers: { location: closed.url } } : { body: "fine" },
  );
  const { push, run } = await startService(newTable(), { env: { BUMPLINE_ALLOWED_HOSTS: open.url } });
  const http = (url) => ({ kind: "http", spec: { url } });
  const sources = {
    direct: http(closed.url),
    named: http(closed.url.replace("127.0.0.1", "localhost")),
    redirected: http(`${open.url}/away`),
    file: { kind: "file", spec: { file: closed.url } },
    release: { kind: "githubrelease", spec: { url: closed.url, owner: "a", repository: "b", token: "a-token" } },
    tag: { kind: "gittag", spec: { url: `${closed.url}/a/b.git` } },
    clone: { ...shell("true"), scmid: "remote" },
  };
  const scms = { remote: { kind: "git", spec: { url: `${closed.url}/a/b.git` } } };
  await push("p", manifest({ scms, sources: { allowed: http(open.url), ...sources } }));
  const { steps } = await run("p");
  expect(steps.allowed.value).toBe("fine");
  for (const id of Object.keys(sources)) expect(steps[id].error, id).toContain("BUMPLINE_ALLOWED_HOSTS");
  expect(closed.requests).toEqual([]);
});
