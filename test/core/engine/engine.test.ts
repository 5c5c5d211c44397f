import { describe, expect, it } from "vitest";
import { stringify } from "yaml";
import { serve } from "../../stand-ins/serve.ts";
import { runManifests } from "../../support/manifests.ts";

const shell = (command, rest = {}) => ({ kind: "shell", spec: { command }, ...rest });
const alone = (command, rest = {}) => shell(command, { disablesourceinput: true, ...rest });
const setKey = (key, rest = {}, spec = {}) => ({ kind: "yaml", spec: { file: "a.yaml", key, ...spec }, ...rest });
const run = (manifest, options) => runManifests(stringify(manifest), options);
const files = { "a.yaml": "one: 1.0.0\ntwo: 1.0.0\n" };

describe("dependencies", () => {
  it("fails the pipeline for a failed source, and skips only what depends on it", async () => {
    const { report, results, steps, read } = await run(
      {
        sources: { bad: shell("echo broken >&2; exit 3"), good: shell("echo 2.0.0") },
        targets: { one: setKey("one", { sourceid: "bad" }), two: setKey("two", { sourceid: "good" }) },
      },
      { files },
    );
    expect(results).toEqual({ bad: "failed", good: "success", one: "skipped", two: "changed" });
    expect(steps.bad.error).toMatch(
      /source#bad \(updatecli\.d\/manifest\.yaml:\d+\): the command exited with 3: broken/,
    );
    expect(steps.one.message).toBe("source#bad failed");
    expect(report.pipelines[0].result).toBe("failed");
    expect(read("a.yaml")).toBe("one: 1.0.0\ntwo: 2.0.0\n");
  });

  it.each([
    ["a false condition", { no: alone("false") }, {}, "skipped"],
    ["failwhen", { no: alone("false", { failwhen: true }) }, {}, "changed"],
    ["failwhen on a true condition", { yes: alone("true", { failwhen: true }) }, {}, "skipped"],
    ["disableconditions", { no: alone("false") }, { disableconditions: true }, "changed"],
    ["conditionids", { no: alone("false"), yes: alone("true") }, { conditionids: ["yes"] }, "changed"],
    ["naming one condition", { no: alone("false"), yes: alone("true") }, { dependson: ["condition#yes"] }, "skipped"],
    [
      "one of two alternatives",
      { no: alone("false"), yes: alone("true") },
      { disableconditions: true, dependson: ["condition#no:or", "condition#yes:or"] },
      "changed",
    ],
    ["no alternative", { no: alone("false") }, { disableconditions: true, dependson: ["condition#no:or"] }, "skipped"],
  ])("%s", async (_, conditions, keys, expected) => {
    const { report, results } = await run({ conditions, targets: { goal: alone("echo done", keys) } });
    expect([results.goal, report.pipelines[0].result]).toEqual([expected, expected]);
  });

  it.each([
    ["echo changed", false, "changed"],
    ["true", false, "changed"],
    ["exit 1", false, "skipped"],
    ["echo changed", true, "changed"],
    ["true", true, "skipped"],
  ])("after a target that runs `%s`, with dependsonchange %s", async (command, dependsonchange, expected) => {
    const targets = { second: alone("echo x", { dependson: ["first"], dependsonchange }), first: alone(command) };
    expect((await run({ targets })).results.second).toBe(expected);
  });

  it("never writes from a failed source, even under dependsonchange", async () => {
    const targets = { first: alone("echo x"), second: setKey("one", { dependson: ["first"], dependsonchange: true }) };
    const { results, read } = await run({ sources: { bad: shell("exit 1") }, targets }, { files });
    expect(results.second).toBe("skipped");
    expect(read("a.yaml")).toBe(files["a.yaml"]);
  });

  it("lets other steps go on beside one of an unknown kind", async () => {
    const { results, steps } = await run({ sources: { odd: { kind: "nonesuch" }, fine: shell("echo 1") } });
    expect(results).toEqual({ odd: "failed", fine: "success" });
    expect(steps.odd.error).toContain("nonesuch");
  });
});

describe("order", () => {
  it("gives the outcome of name order when an early manifest's look-up is the slowest", async () => {
    const pending = [];
    const server = await serve(async ({ path }) => {
      // Nothing is answered until all three are asked, which only concurrent look-ups achieve.
      await new Promise((answer) => {
        if (pending.unshift(answer) === 3) for (const release of pending) release();
      });
      return { body: path.slice(1) };
    });
    const manifest = (name) =>
      stringify({
        sources: { [`from-${name}`]: { kind: "http", spec: { url: `${server.url}/${name}` } } },
        targets: { [name]: shell("sh -c 'echo $0 >> order'") },
      });
    const { read } = await runManifests({ "c.yaml": manifest("c"), "a.yaml": manifest("a"), "b.yaml": manifest("b") });
    await server.close();
    expect(read("order")).toBe("a\nb\nc\n");
  });

  it("makes the same look-up once, and tries it again after a passing fault", async () => {
    const server = await serve(() => (server.requests.length === 1 ? { status: 503 } : { body: "1.2.3" }));
    const manifest = stringify({ sources: { version: { kind: "http", spec: { url: server.url } } } });
    const { report } = await runManifests({ "a.yaml": manifest, "b.yaml": manifest });
    await server.close();
    expect(report.pipelines.map(({ steps }) => steps[0].value)).toEqual(["1.2.3", "1.2.3"]);
    expect(server.requests).toHaveLength(2);
  });

  it.each(["diff", "apply"])("shows later steps an earlier manifest's edit in %s", async (mode) => {
    const { steps, read } = await runManifests(
      {
        "1.yaml": stringify({ targets: { one: setKey("one", {}, { value: "3.0.0" }) } }),
        "2.yaml": stringify({ sources: { copy: setKey("one") }, targets: { two: setKey("two") } }),
      },
      { files, mode },
    );
    expect(steps.two.changes[0].diff).toBe(
      "--- a/a.yaml\n+++ b/a.yaml\n@@ -1,2 +1,2 @@\n one: 3.0.0\n-two: 1.0.0\n+two: 3.0.0\n",
    );
    expect(read("a.yaml")).toBe(mode === "diff" ? files["a.yaml"] : "one: 3.0.0\ntwo: 3.0.0\n");
  });
});

describe("values", () => {
  it("treats a source's value as data", async () => {
    const value = `it's: {{ requiredEnv "HOME" }} # not a comment`;
    const { read } = await runManifests(
      `sources: { odd: { kind: file, spec: { file: value } } }
targets:
  copy: { kind: file, disablesourceinput: true, spec: { file: out, forcecreate: true, content: '<{{ source "odd" }}>' } }`,
      { files: { value } },
    );
    expect(read("out")).toBe(`<${value}>`);
  });

  it("masks secrets in values, logs, errors and diffs, and still writes them", async () => {
    const command = 'echo "$API_TOKEN"; printf %s "me:$API_TOKEN" | base64 >&2';
    const spec = { command, environments: [{ name: "API_TOKEN" }, { name: "PATH" }] };
    const { report, read } = await run(
      {
        sources: { secret: { kind: "shell", spec } },
        targets: { one: setKey("one"), fails: shell("sh -c 'echo https://me:hunter2@host/$0 >&2; exit 1'") },
      },
      { files, env: { API_TOKEN: "s3cr3t-value-123" } },
    );
    const encoded = Buffer.from("me:s3cr3t-value-123").toString("base64");
    expect(JSON.stringify(report)).not.toMatch(new RegExp(`s3cr3t|hunter2|${encoded.slice(4, 20)}`));
    expect(read("a.yaml")).toContain("s3cr3t-value-123");
  });
});

it("masks a source whose value is used as a credential", async () => {
  const manifest = `sources:
  login: { kind: file, spec: { file: login }, transformers: [{ trimprefix: "key=" }] }
  version: { kind: file, spec: { file: version } }
conditions:
  off: { kind: file, disablesourceinput: true, failwhen: true, spec: { file: version } }
  image:
    kind: dockerimage
    sourceid: version
    dependson: ["off"]
    spec: { image: 127.0.0.1:1/app, username: me, password: '{{ source "login" }}' }
`;
  const { steps, results } = await runManifests(manifest, { files: { login: "key=open-sesame", version: "1.2.3" } });
  expect([steps.login.value, steps.version.value, results.image]).toEqual(["***", "1.2.3", "skipped"]);
});

describe("guards", () => {
  const bump = (value, guard) => {
    const after = alone("echo x", { dependson: ["one"] });
    return run(
      { targets: { one: setKey("one", { guard }, { value }), after } },
      { files: { "a.yaml": "one: 4.2.4\n" } },
    );
  };

  it("writes a downgrade with a warning by default", async () => {
    const { steps, read } = await bump("3.21.4");
    expect(steps.one.warnings).toEqual(["downgrade: 4.2.4 → 3.21.4 in a.yaml"]);
    expect(read("a.yaml")).toBe("one: 3.21.4\n");
  });

  it("warns when an empty value erases the old one", async () => {
    const { steps } = await bump("");
    expect(steps.one.warnings).toEqual(["the new value is empty, so the old one in a.yaml is erased"]);
  });

  it.each([
    ["3.21.4", { downgrade: "refuse" }, /is a downgrade/],
    ["5.0.0", { maxstep: "minor" }, /is a major step/],
    ["4.3.0", { maxstep: "patch" }, /is a minor step/],
    ["nightly", { maxstep: "patch" }, /no old and new version/],
  ])("holds back %s under %o, and what depends on it", async (value, guard, reason) => {
    const { steps, results, read } = await bump(value, guard);
    expect(results).toEqual({ one: "skipped", after: "skipped" });
    expect(steps.one.message).toMatch(reason);
    expect(read("a.yaml")).toBe("one: 4.2.4\n");
  });

  it.each([
    ["4.2.5", { maxstep: "patch", downgrade: "refuse" }],
    ["3.0.0", { downgrade: "allow" }],
  ])("lets %s through under %o", async (value, guard) => {
    expect((await bump(value, guard)).steps.one).toMatchObject({ result: "changed", warnings: [] });
  });
});
