import { generateKeyPairSync } from "node:crypto";
import { chmodSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, it } from "vitest";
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

  it.each(["pre-receive", "update"])("gives the words of a server's %s hook, and no guess", async (hook) => {
    const { site, run } = await setUp({ kind: "git" });
    const hooks = tempFolder({
      [hook]: "#!/bin/sh\necho 'Protected branches \x1b[31mneed\x1b[0m a ticket; see the wiki'\nexit 1\n",
    });
    chmodSync(join(hooks, hook), 0o755);
    site.git(["config", "core.hooksPath", hooks]);
    const error = errorOf(await run());
    expect(error).toContain("refuses to change updatecli_main_bump: Protected branches need a ticket; see the wiki");
    expect(error).not.toMatch(/is protected|workingbranch|credentials/);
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
