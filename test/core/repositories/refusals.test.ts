import { generateKeyPairSync } from "node:crypto";
import { chmodSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, it } from "vitest";
import { BumplineError } from "../../../core/base/errors.ts";
import { WriteLimiter } from "../../../core/repositories/github/write-limiter.ts";
import { addApp } from "../../stand-ins/github/reads.ts";
import { tempFolder } from "../../support/folders.ts";
import { runProgram } from "../../support/processes.ts";
import { pin, script, setUp } from "./support.ts";

const errorOf = ({ pipeline }) => pipeline.error ?? pipeline.steps.find(({ error }) => error)?.error;

describe("what a person must put right", () => {
  it("says what to do about the token", async () => {
    const { github, site, run, manifest } = await setUp({ files: { ".github/workflows/ci.yaml": "tool: v1\n" } });
    const targets = {
      a: pin("tool", "v2"),
      b: pin("tool", "v2", { spec: { file: ".github/workflows/ci.yaml", key: "tool", value: "v2" } }),
    };
    const withToken = async (GITHUB_TOKEN) => errorOf(await run(manifest({ targets }), { env: { GITHUB_TOKEN } }));
    expect(await withToken("")).toContain("writing to acme/site needs a GitHub token: set GITHUB_TOKEN");
    expect(await withToken("expired-token")).toContain("wrong or expired");
    expect(await withToken(github.addToken("reader-token", { push: false }))).toContain("permission contents: write");
    expect(await withToken(github.addToken("no-flows-token", { lacks: ["workflows"] }))).toContain("workflows: write");
    expect(await withToken(github.addToken("no-pulls-token", { lacks: ["pull-requests"] }))).toContain(
      "permission pull-requests: write",
    );
    site.private = true;
    expect(await withToken("")).toContain("if it is private, reading it needs a GitHub token");
    expect(await withToken(github.addToken("blind-token", { sees: [] }))).toContain("acme/site was not found");
  });

  it.each(["github", "git"])("names a missing base, a protected branch and a bad name for a %s scm", async (kind) => {
    const { site, run, manifest } = await setUp({ kind });
    expect(errorOf(await run(manifest({ scm: { branch: "master" } })))).toMatch(
      /has no branch "master": set the scm's "branch"/,
    );
    expect(errorOf(await run(manifest({ pipelineid: "a..b" })))).toContain(
      'git allows no branch named "updatecli_main_a..b"',
    );
    site.protectedBranches = ["main"];
    const hooks = tempFolder({ "pre-receive": "#!/bin/sh\necho 'GH006: Protected branch update failed'\nexit 1\n" });
    chmodSync(join(hooks, "pre-receive"), 0o755);
    site.git(["config", "core.hooksPath", hooks]);
    const direct = await run(manifest({ scm: { workingbranch: false, force: false } }));
    expect(errorOf(direct)).toMatch(/main of .*site.* is protected: use workingbranch: true/);
  });
});

describe("credentials", () => {
  it("may be a GitHub App's", async () => {
    const { github, site, run, manifest } = await setUp({ private: true });
    const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
    addApp(github, { clientId: "client", installationId: 7, publicKey });
    const app = {
      clientid: "client",
      installationid: "7",
      privatekey: privateKey.export({ type: "pkcs1", format: "pem" }),
    };
    const targets = { a: script("echo new > new.txt; echo done") };
    await run(manifest({ scm: { app, url: github.url }, targets }), { env: { GITHUB_TOKEN: "", GITHUB_API_URL: "" } });
    expect(site.pulls.map(({ author }) => author)).toEqual(["app[bot]"]);
  });

  it("reach git through no command line, stored URL, helper of the user's or report", async () => {
    const { github, run, manifest, token, show } = await setUp({ kind: "git", private: true });
    const real = (await runProgram("sh", ["-c", "command -v git"])).stdout.trim();
    const bin = tempFolder({ git: `#!/bin/sh\necho "$@" >> "\${0%/*}/calls"\nexec ${real} "$@"\n` });
    chmodSync(join(bin, "git"), 0o755);
    const HOME = tempFolder({ ".gitconfig": "[credential]\nhelper = store\n", ".git-credentials": "" });
    const url = `${github.url.replace("//", `//bot:${token}@`)}/acme/site.git`;
    const targets = { a: script("{ cat .git/config; env; } > seen.txt; echo done") };
    const env = { PATH: bin + delimiter + process.env.PATH, HOME };
    const { report } = await run(manifest({ scm: { url, username: "", password: "" }, targets }), { env });
    const traces = [
      readFileSync(join(bin, "calls")),
      readFileSync(join(HOME, ".git-credentials")),
      show("seen.txt"),
      JSON.stringify(report),
    ].join();
    expect(traces).toMatch(/push .*acme\/site/);
    expect(traces).not.toContain(token);
  });
});

describe("the pace of writes", () => {
  function paced(deadline) {
    const sleep = async (ms) => {
      clock.time += ms;
    };
    const clock = { time: 0, deadline, now: () => clock.time, sleep };
    return { clock, pace: new WriteLimiter(clock) };
  }

  it("stays under 80 a minute and 500 an hour", async () => {
    const { clock, pace } = paced();
    const times = await Promise.all(Array.from({ length: 600 }, () => pace.send(async () => clock.time, true)));
    const mostWithin = (ms) =>
      Math.max(...times.map((start) => times.filter((time) => time >= start && time < start + ms).length));
    expect([mostWithin(60_000), mostWithin(3_600_000)]).toEqual([75, 480]);
  });

  it("waits out a refusal, hands a long wait to the caller, and repeats nothing else", async () => {
    const { clock, pace } = paced(100_000);
    const limited = (retryAt) => async () => {
      if (clock.time < retryAt) throw new BumplineError("rate-limited", "wait", { retryAt });
      return clock.time;
    };
    expect(await pace.send(limited(30_000), false)).toBe(30_000);
    await expect(pace.send(limited(200_000), false)).rejects.toMatchObject({ retryAt: 200_000 });
    let calls = 0;
    const lost = () => Promise.reject(new BumplineError("unavailable", `call ${++calls}`));
    await expect(pace.send(lost, false)).rejects.toThrow("call 1");
  });
});
