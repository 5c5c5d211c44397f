import { execFileSync } from "node:child_process";
import { join } from "node:path";

import { notePush } from "./pull-state.ts";

const AUTHOR = { name: "Test Author", email: "author@example.com" };

/** A bare git repository with the state that GitHub keeps beside it. */
export class Repository {
  releases = [];
  pulls = [];
  labels = [];
  protectedBranches = [];
  allowsAutoMerge = true;
  /** The repository that this one is a fork of. */
  parent = undefined;

  constructor(root, id, fullName, options) {
    this.id = id;
    this.fullName = fullName;
    this.directory = join(root, `${id}.git`);
    this.private = options.private ?? false;
    this.defaultBranch = options.defaultBranch ?? "main";
    execFileSync("git", ["init", "--quiet", "--bare", "--template=", "-b", this.defaultBranch, this.directory]);
  }

  gitBytes(args, { input, env } = {}) {
    return execFileSync("git", ["--git-dir", this.directory, ...args], {
      input,
      env: { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: "1", ...env },
      maxBuffer: 1 << 30,
      stdio: "pipe",
    });
  }

  /** Git's output without its last line end. */
  git(args, options) {
    return this.gitBytes(args, options).toString().replace(/\n$/, "");
  }

  /** The object that a name stands for, or undefined. */
  resolve(name) {
    try {
      return this.git(["rev-parse", "--verify", "--quiet", "--end-of-options", name]);
    } catch {
      return undefined;
    }
  }

  isAncestor(older, newer) {
    return this.mergeBase(older, newer) === this.resolve(older);
  }

  mergeBase(one, other) {
    try {
      return this.git(["merge-base", one, other]);
    } catch {
      return undefined;
    }
  }

  /** Commits `files` (path → content, `{ content, mode }`, or null to delete). `from` starts a new branch. */
  commit(files, { branch = this.defaultBranch, from, message = "Change files", author = AUTHOR, date } = {}) {
    const ref = `refs/heads/${branch}`;
    const parent = this.resolve(from ?? ref);
    const data = (content) => [`data ${Buffer.byteLength(content)}\n`, content, "\n"];
    const seconds = Math.floor(new Date(date ?? Date.now()).getTime() / 1000);
    const stream = [`commit ${ref}\ncommitter ${author.name} <${author.email}> ${seconds} +0000\n`, ...data(message)];
    if (parent) stream.push(`from ${parent}\n`);
    for (const [path, file] of Object.entries(files)) {
      if (file === null) stream.push(`D ${path}\n`);
      else stream.push(`M ${file.mode ?? "100644"} inline ${path}\n`, ...data(file.content ?? file));
    }
    this.git(["fast-import", "--quiet", "--force"], { input: Buffer.concat(stream.map((part) => Buffer.from(part))) });
    notePush(this);
    return this.resolve(ref);
  }
}
