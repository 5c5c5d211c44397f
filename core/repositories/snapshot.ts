import { BumplineError, invalid } from "../base/errors.ts";
import type { FileChange } from "../workspace/staged.ts";
import type { DirectoryEntry, FileContent, FileMode } from "../workspace/types.ts";
import type { RepositoryContext } from "./context.ts";
import type { Remote, Revision, TreeEntry } from "./remote.ts";

const MAX_LINKS = 40;
/** Also as Windows and macOS would read the name. */
const GIT_FOLDER = /^(\.git|git~1)[. ]*$/i;

type Entries = Map<string, TreeEntry>;

const isFolder = (entry: TreeEntry | undefined): entry is TreeEntry => /^0?40000$/.test(entry?.mode ?? "");
const isSubmodule = (entry: TreeEntry | undefined) => entry?.mode === "160000";
const isLink = (entry: TreeEntry | undefined): entry is TreeEntry => entry?.mode === "120000";

/** The files of one commit, read as they are needed. */
export class Snapshot {
  readonly #remote: Remote;
  readonly #revision: Revision;
  readonly #shared: RepositoryContext["shared"];

  constructor(remote: Remote, revision: Revision, shared: RepositoryContext["shared"]) {
    this.#remote = remote;
    this.#revision = revision;
    this.#shared = shared;
  }

  /** The path with its links followed, as far as a submodule. It cannot leave the repository or enter `.git`. */
  async resolve(path: string): Promise<string> {
    const outside = () => invalid(`${path} leads out of the repository ${this.#remote.name}`);
    if (path.startsWith("/")) throw outside();
    const [done, left] = [[] as string[], path.split("/")];
    let links = 0;
    for (let name = left.shift(); name !== undefined; name = left.shift()) {
      if (name === "" || name === ".") continue;
      if (GIT_FOLDER.test(name) || name.includes("\0") || (name === ".." && done.pop() === undefined)) throw outside();
      if (name === "..") continue;
      const entry = (await this.#folder(done)).get(name);
      if (isLink(entry)) {
        const target = Buffer.from(await this.#blob(entry)).toString();
        if (target.startsWith("/")) throw outside();
        if (++links > MAX_LINKS) throw invalid(`${path} leads through a loop of links`);
        left.unshift(...target.split("/"));
        continue;
      }
      done.push(name);
      if (isSubmodule(entry)) return [...done, ...left].filter(Boolean).join("/");
      if (entry && !isFolder(entry) && left.some((rest) => rest !== "" && rest !== ".")) {
        throw invalid(`${path} leads through ${done.join("/")}, which is a file`);
      }
    }
    return done.join("/");
  }

  /** The submodule that a resolved path leads into, its commit, and the rest of the path. */
  async submoduleOn(path: string): Promise<{ folder: string; sha: string; rest: string } | undefined> {
    const names = path.split("/");
    for (const [depth, name] of names.entries()) {
      const entry = (await this.#folder(names.slice(0, depth))).get(name);
      if (entry && isSubmodule(entry)) {
        return { folder: names.slice(0, depth + 1).join("/"), sha: entry.sha, rest: names.slice(depth + 1).join("/") };
      }
      if (!isFolder(entry)) break;
    }
    return undefined;
  }

  /** Undefined also for a folder or a submodule. */
  async read(path: string): Promise<FileContent | undefined> {
    return (await this.#file(await this.#entry(path))) ?? undefined;
  }

  async isFolder(path: string): Promise<boolean> {
    const entry = await this.#entry(path);
    return path === "" || isSubmodule(entry) || isFolder(entry);
  }

  async list(directory: string): Promise<DirectoryEntry[]> {
    const entries = await this.#folder(directory === "" ? [] : directory.split("/"));
    return [...entries].flatMap(([name, entry]): DirectoryEntry[] => {
      const type = entry.mode === "120000" ? "link" : entry.mode.startsWith("100") ? "file" : "directory";
      return isSubmodule(entry) ? [] : [{ name, type }];
    });
  }

  async preloadFolders(): Promise<void> {
    const { tree } = this.#revision;
    const trees = await this.#once(`${tree} and below`, async () => this.#remote.readTrees?.(tree));
    for (const [sha, entries] of trees ?? []) this.#once(sha, async () => entries).catch(() => {});
  }

  /** What differs in `later`. Only folders that differ are read. */
  async changesTo(later: Snapshot, names: string[] = []): Promise<FileChange[]> {
    const [olds, news] = await Promise.all([this.#folder(names), later.#folder(names)]);
    const changes: FileChange[] = [];
    for (const name of new Set([...olds.keys(), ...news.keys()])) {
      const [old, next] = [olds.get(name), news.get(name)];
      if (old?.sha === next?.sha && old?.mode === next?.mode) continue;
      const path = [...names, name].join("/");
      if (isSubmodule(old) || isSubmodule(next)) throw new SubmoduleChange(path);
      const [before, after] = await Promise.all([this.#file(old), later.#file(next)]);
      if (before || after) changes.push({ path, before, after });
      if (isFolder(old) || isFolder(next)) changes.push(...(await this.changesTo(later, [...names, name])));
    }
    return changes;
  }

  async #entry(path: string): Promise<TreeEntry | undefined> {
    const names = path.split("/");
    return (await this.#folder(names.slice(0, -1))).get(names.at(-1) ?? "");
  }

  async #folder(names: string[]): Promise<Entries> {
    const { sha: commit, tree } = this.#revision;
    const read = (sha: string) => this.#once(sha, () => this.#remote.readTree(sha, commit));
    let entries = await read(tree);
    for (const name of names) {
      const entry = entries.get(name);
      entries = isFolder(entry) ? await read(entry.sha) : new Map();
    }
    return entries;
  }

  async #file(entry: TreeEntry | undefined): Promise<FileContent | null> {
    if (!entry || !/^1[02]0/.test(entry.mode)) return null;
    const mode: FileMode = entry.mode === "120000" || entry.mode === "100755" ? entry.mode : "100644";
    return { bytes: await this.#blob(entry), mode };
  }

  #blob({ sha }: TreeEntry): Promise<Uint8Array> {
    return this.#once(sha, () => this.#remote.readBlob(sha, this.#revision.sha));
  }

  #once<T>(sha: string, read: () => Promise<T>): Promise<T> {
    return this.#shared(`git object ${this.#remote.address.url} ${sha}`, read);
  }
}

/** Change sets hold files only, so a commit that moves a submodule cannot be made again elsewhere. */
export class SubmoduleChange extends BumplineError {
  constructor(path: string) {
    super("invalid", `the branch moves the submodule ${path}, which Bumpline cannot redo`);
  }
}
