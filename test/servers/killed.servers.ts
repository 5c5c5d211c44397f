/**
 * The built command is killed when GitHub has taken one of its writes and not yet answered, for each write in turn.
 * In Updatecli, such a death can leave a branch that never gets its pull request: updatecli/updatecli#5458.
 */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, it } from "vitest";
import { remember, STORIES, stateOf } from "../core/repositories/publish/stories.ts";
import { pin, setUp } from "../core/repositories/support.ts";
import { isWrite } from "../stand-ins/github/writes.ts";
import { tempFolder } from "../support/folders.ts";
import { cleanEnv, cliPath } from "../support/processes.ts";

const MORE_STORIES = {
  "a pull request that is merged at once": ({ manifest }) =>
    manifest({ action: { merge: { strategy: "client", after: "0s" } } }),
  "two commits and a tag over git": ({ manifest }) => {
    const tag = { kind: "gittag", scmid: "site", disablesourceinput: true, spec: { versionfilter: { pattern: "v9" } } };
    return manifest({ targets: { a: pin("tool", "v2"), b: pin("other", "v2"), tag } });
  },
};

it.each(Object.entries({ ...STORIES, ...MORE_STORIES }))(
  "%s is finished by the next run",
  { timeout: 600_000 },
  async (name, story) => {
    const world = await setUp({ kind: name.endsWith("over git") ? "git" : "github" });
    const { github, site } = world;
    site.labels = ["deps"];
    const cwd = tempFolder({ "updatecli.yaml": await story(world) });
    const cli = await cliPath();

    /** Kills the command, with the git that it may have started, at the write with this number. */
    async function apply(fatalWrite) {
      const env = cleanEnv({ ...world.env, TMPDIR: tempFolder() });
      const child = spawn(process.execPath, [cli, "apply", "-c", "updatecli.yaml"], {
        cwd,
        env,
        detached: true,
        stdio: "ignore",
      });
      let writes = 0;
      github.intercept = async (request, pass) => {
        if (!isWrite(request) || !request.headers.authorization || ++writes !== fatalWrite) return undefined;
        await pass();
        process.kill(-child.pid, "SIGKILL");
        return { hang: true };
      };
      const [code, signal] = await once(child, "exit");
      return { end: signal ?? code, writes };
    }

    const restore = remember(site);
    const undisturbed = await apply();
    const expected = stateOf(site);
    expect([undisturbed.end, undisturbed.writes > 0]).toEqual([0, true]);
    for (let write = 1; write <= undisturbed.writes; write++) {
      restore();
      expect([(await apply(write)).end, (await apply()).end], `write ${write}`).toEqual(["SIGKILL", 0]);
      expect(stateOf(site), `after write ${write}`).toEqual(expected);
    }
    expect(await apply()).toEqual({ end: 0, writes: 0 });
  },
);
