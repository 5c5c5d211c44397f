import { execFile } from "node:child_process";
import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { BumplineError, codeOf, type Fault } from "../../base/errors.ts";
import { gitOnRemote } from "../../clients/git/remote.ts";
import { displayUrl, isHttp } from "../../clients/http/url.ts";
import type { Tag } from "../../model/catalog.ts";
import { tagsOfLines } from "./packets.ts";

const TIMEOUT_MS = 60_000;
const MAX_OUTPUT_BYTES = 128 * 1024 * 1024;
const LOCAL_FORMAT = "%(refname:strip=2) %(objectname) %(*objectname) %(committerdate:unix)%(*committerdate:unix)";

/** Asks the installed git. A folder may be anywhere inside a repository. */
export async function tagsFromGit(place: string, { env, cwd = "." }: { env: Environment; cwd?: string }) {
  if (isHttp(place)) {
    const listing = await gitOnRemote({ processEnv: env }, { url: place }, ["ls-remote", "--tags", "--", place], {
      cwd,
    });
    return tagsOfLines(listing.split("\n"));
  }
  const folder = resolve(cwd, place);
  const isFolder = (await stat(folder).catch(() => undefined))?.isDirectory();
  if (!isFolder) return tagsOfLines(await git(["-C", cwd, "ls-remote", "--tags", "--", place], place, env));
  const lines = await git(["-C", folder, "for-each-ref", `--format=${LOCAL_FORMAT}`, "refs/tags/"], place, env);
  return lines.map((line): Tag => {
    const [name = "", id = "", peeled, seconds] = line.split(" ");
    return { name, sha: peeled || id, ...(seconds && { date: Number(seconds) * 1000 }) };
  });
}

function git(args: string[], place: string, given: Environment): Promise<string[]> {
  const env = {
    ...given,
    // Inside a git hook, this would point at another repository.
    GIT_DIR: undefined,
    GIT_TERMINAL_PROMPT: "0",
    // Other transports run a program that the URL names.
    GIT_ALLOW_PROTOCOL: "file:git:ssh:http:https",
    LC_ALL: "C",
  };
  return new Promise((done, fail) => {
    execFile("git", args, { env, timeout: TIMEOUT_MS, maxBuffer: MAX_OUTPUT_BYTES }, (error, stdout, stderr) => {
      if (!error) return done(stdout.split("\n").filter(Boolean));
      const failure = (fault: Fault, reason: string) =>
        fail(new BumplineError(fault, `the tags of ${displayUrl(place)} cannot be read: ${reason}`));
      if (codeOf(error) === "ENOENT") return failure("unavailable", "git is not installed");
      if (error.killed) return failure("timeout", "git did not finish in time");
      const reason = stderr.replaceAll(place, displayUrl(place)).trim().split("\n")[0] ?? "";
      failure(faultOf(reason), reason.replace(/^fatal: /, ""));
    });
  });
}

function faultOf(reason: string): Fault {
  if (/not a git repository|does not appear to be|not found|not exported/i.test(reason)) return "not-found";
  if (/denied|authentication|dubious ownership/i.test(reason)) return "denied";
  return /not allowed|blocked/.test(reason) ? "invalid" : "unavailable";
}
