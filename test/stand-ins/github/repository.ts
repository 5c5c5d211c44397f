import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { notePush } from "./pull-state.ts";

const OBJECT_ID = /^[0-9a-f]{40}$/;
const AUTHOR = { name: "Test Author", email: "author@example.com" };

/** A bare git repository with the state that GitHub keeps beside it. */
export class Repository {
  releases = [];
  pulls = [];
  labels = [];
  protectedBranches = [];
  allowsAutoMerge = true;
  /** Each is `{ refs, restricts }`: a pattern of refs, and a list of `creation`, `deletion` and `force`. */
  rulesets = [];
  /** The repository that this one is a fork of. */
  parent = undefined;
  /** Set on a fork whose owner cannot let the parent's maintainers push, such as an organisation. */
  refusesMaintainers = false;
  #answers = new Map();

  constructor(root, id, fullName, options) {
    this.id = id;
    this.fullName = fullName;
    this.directory = join(root, `${id}.git`);
    this.private = options.private ?? false;
    this.defaultBranch = options.defaultBranch ?? "main";
    for (const name of ["objects/info", "objects/pack", "refs/heads", "refs/tags"]) {
      mkdirSync(join(this.directory, name), { recursive: true });
    }
    writeFileSync(join(this.directory, "HEAD"), `ref: refs/heads/${this.defaultBranch}\n`);
    writeFileSync(join(this.directory, "config"), "[core]\n\tbare = true\n[receive]\n\tautogc = false\n");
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

  /** For a command that names objects only by id, whose answer cannot change. Starting git is the tests' main cost. */
  remembered(args) {
    const key = args.join("\0");
    if (!this.#answers.has(key)) this.#answers.set(key, this.gitBytes(args));
    return this.#answers.get(key);
  }

  /** The object that a name stands for, or undefined. As on GitHub, a branch goes before a tag of its name. */
  resolve(name) {
    if (OBJECT_ID.test(name)) return name;
    const file = join(this.directory, name.startsWith("refs/") ? name : `refs/heads/${name}`);
    if (existsSync(file) && statSync(file).isFile()) return readFileSync(file, "utf8").trim();
    if (/^refs\/[^~^:]+$/.test(name) && !existsSync(join(this.directory, "packed-refs"))) return undefined;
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
      const ids = [one, other].map((name) => (OBJECT_ID.test(name) ? name : this.resolve(name)));
      return this.remembered(["merge-base", ...ids.sort()])
        .toString()
        .trim();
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
