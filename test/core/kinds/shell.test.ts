import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import shell from "../../../core/kinds/shell/index.ts";
import { readScript } from "../../../core/kinds/shell/script.ts";
import { tempFolder } from "../../support/folders.ts";
import { runManifests } from "../../support/manifests.ts";
import { isRunning } from "../../support/processes.ts";
import { runKind } from "../../support/steps.ts";

const source = async (spec, options) => (await runKind(shell, "source", spec, options)).value;
const target = (spec, options) => runKind(shell, "target", spec, options);

describe("input", () => {
  it("arrives as exactly one last argument, whatever it holds", async () => {
    const text = fc.string({ unit: fc.constantFrom(..."a '\"`$();|&*\\#\n!é"), minLength: 1 });
    const property = fc.asyncProperty(text, async (value) => {
      const { message } = await target({ command: "printf '[%s]' first\n\n" }, { input: `${value}.\r\n` });
      expect(message).toBe(`[first][${value}.]`);
    });
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it("follows a block that ends in a line continuation", async () => {
    expect((await target({ command: "printf '[%s]' a \\\n" }, { input: "b c" })).message).toBe("[a][b c]");
  });

  it("adds no argument when it is empty", async () => {
    expect((await target({ command: "sh -c 'echo $#' name" })).message).toBe("0");
  });

  it("goes to another interpreter as a real argument", async () => {
    const spec = { shell: process.execPath, command: "console.log(process.argv[2])" };
    expect((await target(spec, { input: "a 'b'" })).message).toBe("a 'b'");
  });

  it.each([
    ["if true; then echo; fi", '"fi"'],
    ["while read x; do :; done < file", '"done"'],
    ["case a in a) echo;; esac", '"esac"'],
    ["echo a # why", "a comment"],
    ["echo a\n# it's done", "a comment"],
    ["cat <<EOF\nit's\nEOF", "a heredoc"],
    ["cat <<-'E' > x\n\ta\n\tE", "a heredoc"],
    ["echo a;", '";"'],
    ["echo a &&", '"&"'],
    ["echo a |", '"|"'],
    ["echo a >", '">"'],
    ["(echo a)", '")"'],
    ["{ echo a; }", '"}"'],
    ["[[ -n a && -n b ]]", '"]]"'],
    ["A=$(echo a) B=2", "an assignment"],
    ['echo "a', "an open quote"],
    ["echo $(a", "an open parenthesis"],
    ["echo a \\", "a backslash"],
    ["echo fi done", undefined],
    ["echo a#b $# ${x#y} '#' \"it's #\"", undefined],
    ['echo "$(echo ")")" `date` $((1 << 2))', undefined],
    ["cat <<EOF\nit's\nEOF\nA=1 ./script > log 2>&1", undefined],
    ["if true; then :; fi\n# note\ndiff <(echo a) \\\n  -u", undefined],
    ["echo $(case a in a) echo;; esac) <<< word", undefined],
  ])("after %j meets %s", (script, obstacle) => {
    expect(readScript(script).obstacle).toBe(obstacle);
  });

  it.each(["eval exit 0", 'eval "exit 0"'])("is not added to %s", async (command) => {
    expect((await runKind(shell, "condition", { command }, { input: "1.0.0" })).met).toBe(true);
  });

  it.runIf(existsSync("/bin/bash"))("is not lost in silence after a return outside a function", async () => {
    const { warnings } = await runKind(shell, "condition", { command: "return 0" }, { input: "1.0.0" });
    expect(warnings).toEqual([expect.stringContaining("use exit")]);
  });

  it("names disablesourceinput where no argument can follow", async () => {
    await expect(target({ command: "true;" }, { input: "reboot" })).rejects.toThrow("disablesourceinput");
  });

  it.each([
    ["1.2.3+b@x y", "success"],
    ["1; touch pwned", "failed"],
    ["$(touch pwned)", "failed"],
  ])("pasting %j into a command is a %s", async (value, result) => {
    const { steps, folder } = await runManifests(
      `sources: { v: { kind: file, spec: { file: value } } }
conditions:
  paste:
    kind: shell
    disablesourceinput: true
    spec:
      command: test -n "{{ source "v" }}"`,
      { files: { value } },
    );
    expect(steps.paste.result).toBe(result);
    if (result === "failed") expect(steps.paste.error).toMatch(/condition#paste.*environments/);
    expect(existsSync(join(folder, "pwned"))).toBe(false);
  });
});

describe("environment", () => {
  const env = { PATH: process.env.PATH, HOME: "/home/a", OTHER: "other", GITHUB_TOKEN: "token" };
  const variables = async (environments, options) => {
    const spec = { shell: process.execPath, command: "console.log(JSON.stringify(process.env))", environments };
    const { __CF_USER_TEXT_ENCODING: _addedByMacOs, ...seen } = JSON.parse(await source(spec, { env, ...options }));
    return seen;
  };

  it("passes seven harmless variables by default", async () => {
    const unset = { USER: "", LOGNAME: "", SHELL: "", LANG: "", LC_ALL: "" };
    const own = { UPDATECLI_PIPELINE_STAGE: "source", DRY_RUN: "true" };
    expect(await variables(undefined, { dryRun: true })).toEqual({ PATH: env.PATH, HOME: "/home/a", ...unset, ...own });
  });

  it("passes only what is listed", async () => {
    const seen = await variables([{ name: "OTHER" }, { name: "A", value: "b" }]);
    expect(seen).toEqual({ OTHER: "other", A: "b", UPDATECLI_PIPELINE_STAGE: "source", DRY_RUN: "false" });
  });

  it.each([[[{ name: "DRY_RUN" }]], [[{ name: "A" }, { name: "A" }]]])("refuses %j", async (environments) => {
    await expect(source({ command: "true", environments })).rejects.toThrow(/^environments\.\d\.name/);
  });
});

describe("outcome", () => {
  it("keeps inner line ends, runs in workdir, and can write to /dev/stdout", async () => {
    const spec = { command: "cat a; echo c > /dev/stdout; echo x > /dev/stderr && echo", workdir: "sub" };
    expect(await source(spec, { files: { "sub/a": "a\n b\n" } })).toBe("a\n b\nc");
  });

  it.each([
    ["true", undefined, "success"],
    ["echo a", undefined, "changed"],
    ["echo a", { kind: "exitcode" }, "success"],
    ["exit 2", { kind: "exitcode" }, "changed"],
    ["exit 7", { kind: "exitcode", spec: { warning: 7, failure: 1 } }, "changed"],
    ["echo a; exit 1", { kind: "file/checksum", spec: { files: ["f"] } }, "success"],
    ["echo new > f", { kind: "file/checksum", spec: { files: ["f"] } }, "changed"],
  ])("a target running %j under %j is %s", async (command, changedif, result) => {
    expect((await target({ command, changedif }, { files: { f: "old" } })).result).toBe(result);
  });

  it.each([
    [{ command: "exit 1", changedif: { kind: "exitcode" } }, "exited with 1"],
    [{ command: "rm f", changedif: { kind: "file/checksum", spec: { files: ["f"] } } }, "f is missing"],
    [{ command: "true", changedif: { kind: "exitcode", spec: { warning: 2 } } }, "both exit code 0"],
    [{ command: "true", shell: "no-such-shell" }, 'cannot start the shell "no-such-shell"'],
    [{ command: "true", workdir: "nowhere" }, "workdir nowhere"],
    [{ command: "yes" }, "over the limit of 16 MiB"],
    [{ command: "kill -9 $$" }, "exited with 137"],
  ])("fails %j", async (spec, message) => {
    await expect(target(spec, { files: { f: "" } })).rejects.toThrow(message);
  });

  it("kills the whole process group at the time limit", async () => {
    const folder = tempFolder();
    const spec = { command: "trap '' TERM; sleep 60 & echo $! > pid; wait", timeout: "1s" };
    await expect(source(spec, { folder })).rejects.toThrow("time limit of 1 s");
    const pid = Number(readFileSync(join(folder, "pid"), "utf8"));
    await vi.waitFor(() => expect(isRunning(pid)).toBe(false), 5000);
  });
});
