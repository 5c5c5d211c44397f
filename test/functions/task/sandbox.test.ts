/** Only root can run commands as another user, as the task does. For anyone else, the other files test the runner. */
import {
  chmodSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { addProject, applying, commitsIn, manifest, shell } from "../../support/aws/projects.ts";
import { useDeployment } from "../../support/aws/use-deployment.ts";
import { isRunning } from "../../support/processes.ts";

// The runner ends every process of the command's user, so each test takes one that nothing else has or will get.
let uid = 1_900_000_000 + process.pid * 10;
const hasEveryUser =
  existsSync("/proc/self/uid_map") && readFileSync("/proc/self/uid_map", "utf8").includes("4294967295");

describe.runIf(process.getuid() === 0 && hasEveryUser)("a command under its own user", () => {
  const site = useDeployment();

  /** Gives a folder of the runner's, which the command can pass through. */
  function runApart() {
    uid++;
    const owners = readdirSync("/proc").map((name) => statSync(`/proc/${name}`, { throwIfNoEntry: false })?.uid);
    expect(owners).not.toContain(uid);
    const folder = mkdtempSync(join(tmpdir(), "bumpline-sandbox-"));
    onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
    chmodSync(folder, 0o711);
    site.aws.around.Shell = (pass) => pass({ env: { BUMPLINE_COMMAND_UID: String(uid), TMPDIR: folder } });
    return folder;
  }

  it("cannot read what is the runner's, and leaves no process behind", async () => {
    const file = join(runApart(), "private");
    writeFileSync(file, "for the runner alone", { mode: 0o600 });
    const sources = {
      user: shell("id -u; id -G"),
      home: {
        kind: "shell",
        spec: { command: "touch ~/file && echo writable", environments: [{ name: "PATH" }, { name: "HOME" }] },
      },
      runner: shell("test -e /proc/$PPID/environ && test ! -r /proc/$PPID/environ && echo closed"),
      file: shell(`test ! -r ${file} && echo closed`),
      daemon: shell("set -m; sleep 60 > /dev/null 2>&1 & echo $!"),
    };
    const targets = { link: shell(`ln -s ${file} link`, { disablesourceinput: true }) };
    await site.push("apart", { manifests: { "a.yaml": manifest("apart", { sources, targets }) } });
    const { steps, pipelines } = await site.run("apart");

    expect(steps).toMatchObject({
      user: { value: `${uid}\n${uid}` },
      home: { value: "writable" },
      runner: { value: "closed" },
      file: { value: "closed" },
      daemon: { value: expect.stringMatching(/^\d+$/) },
    });
    expect(isRunning(Number(steps.daemon.value))).toBe(false);
    expect(JSON.stringify(pipelines)).not.toContain("for the runner alone");
  });

  it.each(["github", "git"])("can use git in the checkout of a %s scm, and its edits are published", async (scm) => {
    runApart();
    const { repository, bump } = addProject(site.github, scm);
    const command = "set -e; git log --oneline; git diff main --stat; git status --short; scripts/lock.sh";
    const manifests = { "a.yaml": bump({ scm, command }), "b.yaml": bump({ id: "again", scm, command }) };
    await site.push(scm, applying(manifests));
    const run = await site.run(scm);
    expect(run.result, JSON.stringify(run.pipelines)).toBe("changed");
    expect(repository.git(["show", `${Object.keys(commitsIn(repository))[0]}:lock.txt`])).toBe("v1.2.0");
  });
});
