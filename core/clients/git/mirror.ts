import { chmod, mkdir, mkdtemp, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import pLimit, { type LimitFunction } from "p-limit";
import { type AddressOptions, type GitAddress, normalizeAddress } from "./address.ts";
import { type GitHost, type GitOptions, git, gitText, undefinedOnExit1 } from "./command.ts";
import { gitOnRemote } from "./remote.ts";

const BARE = "\tbare = true\n";
const OTHER_OBJECT_FORMAT = /mismatched algorithms|does not support this repository's object format/;
const EVERY_REF = ["+refs/heads/*:refs/all/heads/*", "+refs/tags/*:refs/all/tags/*"];
const SHA256_LENGTH = 64;

export type ObjectFormat = "sha1" | "sha256";

/**
 * Writes a new, empty repository. It saves starting `git init`, and takes none of the user's templates.
 * Files are converted by the repository's own `.gitattributes` alone, and no filter program runs.
 */
export async function writeGitFolder(
  folder: string,
  { config, head = "main", objectFormat }: { config: string; head?: string; objectFormat: ObjectFormat },
): Promise<void> {
  const format =
    objectFormat === "sha256"
      ? "[extensions]\n\tobjectformat = sha256\n[core]\n\trepositoryformatversion = 1\n"
      : "[core]\n\trepositoryformatversion = 0\n";
  const conversions = "\tautocrlf = false\n\tsafecrlf = false\n\teol = lf\n\tattributesFile = /dev/null\n";
  await Promise.all(["objects/info", "refs", "info"].map((name) => mkdir(join(folder, name), { recursive: true })));
  await writeFile(join(folder, "HEAD"), `ref: refs/heads/${head}\n`);
  await writeFile(join(folder, "config"), format + conversions + config);
  await writeFile(join(folder, "info/attributes"), "* -filter\n");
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
  objectFormat: ObjectFormat;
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
    const store = await context.shared(`mirror ${purpose} ${address.url}`, async (): Promise<Store> => {
      const folder = await mkdtemp(join(await context.services.scratch(), "mirror-"));
      // A command's checkout borrows the objects, and may belong to another user.
      await chmod(folder, 0o755);
      await writeGitFolder(folder, { config: BARE, objectFormat: "sha1" });
      return { folder, queue: pLimit(1), commits: new Set(), objectFormat: "sha1" };
    });
    return new Mirror(store, address, context.services);
  }

  /** Known once something has been fetched. */
  get objectFormat(): ObjectFormat {
    return this.#store.objectFormat;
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

  /** Fetching moves refs and the boundary, so work that fetches and then reads them runs one at a time. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    return this.#store.queue(work);
  }

  /** With no depth, gets all of the history. */
  async fetch(refspecs: string[], depth?: number, flags: string[] = []): Promise<void> {
    const fetch = (more: string[]) =>
      this.runOnRemote(["fetch", "--quiet", "--prune", "--no-tags", "--no-recurse-submodules", ...more], refspecs);
    const whole = (await this.boundary()).length > 0 ? ["--unshallow"] : [];
    await fetch([...(depth ? [`--depth=${depth}`] : whole), ...flags]).catch(async (error) => {
      if (/does not support shallow/.test(error.message)) return fetch([]);
      if (this.objectFormat === "sha256" || !OTHER_OBJECT_FORMAT.test(error.message)) throw error;
      await this.#useSha256();
      return this.fetch(refspecs, depth, flags);
    });
  }

  /** Fetches the commit if the mirror lacks it, even when no branch leads to it any more. */
  async ensureCommit(sha: string): Promise<void> {
    if (this.#store.commits.has(sha)) return;
    if (sha.length === SHA256_LENGTH) await this.#useSha256();
    const isHere = () => this.resolve(`${sha}^{commit}`);
    if (!(await isHere())) {
      await this.fetch([sha], 1).catch(async (error) => {
        if (!/unadvertised object/.test(error.message)) throw error;
        // Git's older protocol, which is all that a default sshd lets through, gives commits only by way of a ref.
        await this.fetch(EVERY_REF);
        if (!(await isHere())) throw error;
      });
    }
    this.#store.commits.add(sha);
  }

  runOnRemote(command: string[], refspecs: string[]): Promise<string> {
    const args = [...command, "--", this.address.url, ...refspecs];
    return gitOnRemote(this.services, this.address, args, { ...this.#inside({}), cache: this.folder });
  }

  /** A mirror starts as SHA-1, since asking the remote first would cost every run a round trip. */
  async #useSha256(): Promise<void> {
    if (this.#store.objectFormat === "sha256") return;
    await writeGitFolder(this.folder, { config: BARE, objectFormat: "sha256" });
    this.#store.objectFormat = "sha256";
  }

  #inside(options: GitOptions): GitOptions {
    return { cwd: this.folder, ...options, env: { GIT_DIR: this.folder, GIT_ATTR_NOSYSTEM: "1", ...options.env } };
  }
}
