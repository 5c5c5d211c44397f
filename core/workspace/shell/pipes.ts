import { type ChildProcess, execFile } from "node:child_process";
import { closeSync, constants, openSync } from "node:fs";
import { Socket } from "node:net";
import { join } from "node:path";
import type { Readable } from "node:stream";

/** A child's standard output and standard error, in that order. */
export interface Pipes {
  childEnds: (number | "pipe")[];
  /** Closes this process's copies of the child's ends, so that reading ends when the child does. */
  release(): void;
  readers(child: ChildProcess): Readable[];
}

const socketPipes: Pipes = {
  childEnds: ["pipe", "pipe"],
  release() {},
  readers: (child) => [child.stdout, child.stderr].filter((stream) => stream !== null),
};

/** Node's pipes are sockets, which Linux cannot reopen: `echo x > /dev/stderr` would fail. Named pipes it can. */
export async function openPipes(folder: string): Promise<Pipes> {
  const files = [join(folder, "stdout"), join(folder, "stderr")];
  if (process.platform !== "linux" || !(await makeFifos(files))) return socketPipes;
  const readEnds = files.map((file) => openSync(file, constants.O_RDONLY | constants.O_NONBLOCK));
  const childEnds = files.map((file) => openSync(file, constants.O_WRONLY));
  const readers = readEnds.map((fd) => new Socket({ fd, readable: true, writable: false }));
  return {
    childEnds,
    release() {
      for (const end of childEnds) closeSync(end);
    },
    readers: () => readers,
  };
}

function makeFifos(files: string[]): Promise<boolean> {
  const env = { PATH: "/usr/bin:/bin" };
  return new Promise((done) => execFile("mkfifo", ["-m", "600", ...files], { env }, (error) => done(!error)));
}
