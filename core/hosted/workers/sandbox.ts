/** Keeps commands apart from the runner, which is root and holds the run's credentials. */
import {
  chmodSync,
  existsSync,
  lchownSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Environment } from "../../base/environment.ts";
import { createShell } from "../../workspace/shell/index.ts";
import type { Shell } from "../../workspace/types.ts";
import type { Host } from "../platform.ts";

/** A command that keeps forking can escape one pass over the processes. */
const MAX_SWEEPS = 100;

export function sandboxHost(env: Environment, uid: number, deadline: number): Host & { close(): void } {
  const root = mkdtempSync(join(tmpdir(), "bumpline-"));
  const [scratch, home] = [join(root, "work"), join(root, "home")];
  for (const folder of [scratch, home]) mkdirSync(folder, { mode: 0o700 });
  // Commands may pass through to their own folders, but not list or change these.
  for (const folder of [root, scratch]) chmodSync(folder, 0o711);
  const isOtherUser = uid !== process.getuid?.();
  if (isOtherUser) chownTree(home, uid);
  const run = createShell({ user: isOtherUser ? { uid, gid: uid } : undefined, path: env.PATH });

  const shell: Shell = async (command, folder) => {
    const timeoutMs = Math.min(command.timeoutMs, Math.floor((deadline - Date.now()) / 1000) * 1000);
    if (isOtherUser) chownTree(folder, uid);
    try {
      return await run({ ...command, timeoutMs }, folder);
    } finally {
      // The runner is about to read these files as root: nothing may be left that could swap one for a link.
      if (isOtherUser) await endProcessesOf(uid);
    }
  };

  return {
    env,
    tools: { PATH: env.PATH, HOME: (isOtherUser && homeOf(uid)) || home },
    scratch: async () => scratch,
    shell,
    deadline,
    close: () => rmSync(root, { recursive: true, force: true }),
  };
}

/** Tools such as ssh ignore `HOME` and ask the user database, so the two must agree. An operator's image may lack the user. */
function homeOf(uid: number): string | undefined {
  const users = existsSync("/etc/passwd") ? readFileSync("/etc/passwd", "utf8").split("\n") : [];
  const home = users.map((line) => line.split(":")).find((fields) => fields[2] === String(uid))?.[5];
  return home && statSync(home, { throwIfNoEntry: false })?.uid === uid ? home : undefined;
}

/** Symbolic links are not followed. */
function chownTree(folder: string, uid: number): void {
  lchownSync(folder, uid, uid);
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) chownTree(join(folder, entry.name), uid);
    else lchownSync(join(folder, entry.name), uid, uid);
  }
}

/** Only commands run as this user. Ending the process group is not enough: `setsid` leaves it. */
async function endProcessesOf(uid: number): Promise<void> {
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    const left = readdirSync("/proc").filter((name) => /^\d+$/.test(name) && isLiveProcessOf(name, uid));
    if (left.length === 0) return;
    for (const pid of left) {
      try {
        process.kill(Number(pid), "SIGKILL");
      } catch {
        // It has just ended by itself.
      }
    }
    await sleep(10);
  }
  throw new Error("the command left processes behind that cannot be stopped");
}

function isLiveProcessOf(pid: string, uid: number): boolean {
  try {
    const status = readFileSync(`/proc/${pid}/status`, "utf8");
    const isDead = /^State:\s+[ZX]/m.test(status) && /^Threads:\s+1$/m.test(status);
    return !isDead && Number(/^Uid:\s+(\d+)/m.exec(status)?.[1]) === uid;
  } catch {
    return false;
  }
}
