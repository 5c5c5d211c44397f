import { chmod, mkdir, mkdtemp, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import pLimit, { type LimitFunction } from "p-limit";
import { BumplineError } from "../../base/errors.ts";
import { displayUrl } from "../http/url.ts";
import { type AddressOptions, type GitAddress, normalizeAddress, remoteOptions } from "./address.ts";
import { GitError, type GitHost, type GitOptions, git, gitText, undefinedOnExit1 } from "./command.ts";

/** Files go in and out as they are stored, whatever `.gitattributes` and the user's settings say. */
const NO_CONVERSIONS = "* -text -filter -ident -working-tree-encoding\n";

/** Writes a new, empty repository. It saves starting `git init`, and takes none of the user's templates. */
export async function writeGitFolder(folder: string, config: string, head = "main"): Promise<void> {
  await Promise.all(["objects/info", "refs", "info"].map((name) => mkdir(join(folder, name), { recursive: true })));
  await writeFile(join(folder, "HEAD"), `ref: refs/heads/${head}\n`);
  await writeFile(join(folder, "config"), `[core]\n\trepositoryformatversion = 0\n${config}`);
  await writeFile(join(folder, "info/attributes"), NO_CONVERSIONS);
}

export interface GitServices extends GitHost, AddressOptions {
  /** A private folder for mirrors, which the caller removes. */
  scratch(): Promise<string>;
  now(): number;
}

export interface GitContext {
  services: GitServices;
  /** Computes a value once for all callers that give the same key. */
  shared<T>(key: string, compute: () => Promise<T>): Promise<T>;
}

interface Store {
  folder: string;
  queue: LimitFunction;
  /** Commits that are known to be here. */
  commits: Set<string>;
}

/** A bare copy of as much of a remote as has been needed so far. It holds no credentials. */
export class Mirror {
  readonly folder: string;
  readonly address: GitAddress;
  readonly services: GitServices;
  readonly #store: Store;

  private constructor(store: Store, address: GitAddress, services: GitServices) {
    this.folder = store.folder;
    this.address = address;
    this.services = services;
    this.#store = store;
  }

  /** Mirrors of one address and purpose are the same folder, whichever credentials they use. */
  static async open(given: GitAddress, context: GitContext, purpose: "files" | "dates" = "files"): Promise<Mirror> {
    const address = normalizeAddress(given, context.services);
    const store = await context.shared(`mirror ${purpose} ${address.url}`, async () => {
      const folder = await mkdtemp(join(await context.services.scratch(), "mirror-"));
      // A command's checkout borrows the objects, and may belong to another user.
      await chmod(folder, 0o755);
      await writeGitFolder(folder, "\tbare = true\n");
      return { folder, queue: pLimit(1), commits: new Set<string>() };
    });
    return new Mirror(store, address, context.services);
  }

  bytes(args: string[], options: GitOptions = {}): Promise<Buffer> {
    return git(this.services, args, this.#inside(options));
  }

  text(args: string[], options: GitOptions = {}): Promise<string> {
    return gitText(this.services, args, this.#inside(options));
  }

  resolve(name: string): Promise<string | undefined> {
    return this.text(["rev-parse", "--verify", "--quiet", "--end-of-options", name]).catch(undefinedOnExit1);
  }

  /** Nothing packs a mirror's refs, so each is a file. */
  async tip(ref: string): Promise<string | undefined> {
    return (await readFile(join(this.folder, ref), "utf8").catch(() => undefined))?.trim();
  }

  async revision(sha: string): Promise<{ sha: string; tree: string }> {
    const tree = await this.text(["rev-parse", `${sha}^{tree}`]);
    this.#store.commits.add(sha);
    return { sha, tree };
  }

  /** The commits whose parents have not been fetched. */
  async boundary(): Promise<string[]> {
    return (await readFile(join(this.folder, "shallow"), "utf8").catch(() => "")).split("\n").filter(Boolean);
  }

  /** Fetching moves refs and the boundary, so work that fetches and then looks takes turns. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    return this.#store.queue(work);
  }

  /** With no depth, gets all of the history. */
  async fetch(refspecs: string[], depth?: number, flags: string[] = []): Promise<void> {
    const fetch = (more: string[]) =>
      this.talk(["fetch", "--quiet", "--prune", "--no-tags", "--no-recurse-submodules", ...more], refspecs);
    const whole = (await this.boundary()).length > 0 ? ["--unshallow"] : [];
    await fetch([...(depth ? [`--depth=${depth}`] : whole), ...flags]).catch((error) => {
      if (!/does not support shallow/.test(error.message)) throw error;
      return fetch([]);
    });
  }

  /** Fetches a commit that no branch may lead to any more. */
  async need(sha: string): Promise<void> {
    if (this.#store.commits.has(sha)) return;
    if (!(await this.resolve(`${sha}^{commit}`))) await this.fetch([sha], 1);
    this.#store.commits.add(sha);
  }

  /** Runs a command against the remote. */
  async talk(command: string[], refspecs: string[]): Promise<string> {
    const options = await remoteOptions(this.address, this.services.guard);
    return this.text([...command, "--", this.address.url, ...refspecs], options).catch((error) => {
      throw error instanceof GitError ? explain(error, this.address) : error;
    });
  }

  #inside(options: GitOptions): GitOptions {
    return { cwd: this.folder, ...options, env: { GIT_DIR: this.folder, ...options.env } };
  }
}

function explain(error: GitError, { url, username }: GitAddress): BumplineError {
  const remedy = username ? "check that the credentials are right and have the permission" : "it needs credentials";
  const advice = error.fault === "denied" ? `; ${remedy}` : "";
  return new BumplineError(error.fault, `${displayUrl(url)}: ${error.message}${advice}`, { cause: error });
}
