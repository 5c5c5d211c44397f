import { attributeReader, isLfsPointer, keptInLfs, toStoredForm } from "./attributes.ts";
import { type Listing, matchPattern } from "./glob.ts";
import type { ChangeSet, FileContent, ShellCommand, ShellOutcome, Tree, Workspace } from "./types.ts";

export interface FileChange {
  path: string;
  before: FileContent | null;
  after: FileContent | null;
}

/** One step's view: a tree, the changes of earlier steps over it, and the step's own writes over those. */
export class StagedWorkspace implements Workspace {
  readonly #tree: Tree;
  readonly #earlier: ChangeSet;
  readonly #own = new Map<string, FileContent | null>();
  #unusable: Error | undefined;

  constructor(tree: Tree, earlier: ChangeSet) {
    this.#tree = tree;
    this.#earlier = earlier;
  }

  async read(path: string): Promise<Uint8Array | undefined> {
    const isUntouched = this.#earlier.size + this.#own.size === 0;
    const peeked = isUntouched ? await this.#tree.peek?.(path) : undefined;
    return peeked ?? (await this.#current(await this.#tree.resolve(path)))?.bytes;
  }

  async readBase(path: string): Promise<Uint8Array | undefined> {
    // A folder has no base branch, and what a dry run has staged stands for what is on disk.
    if (this.#tree.save) return this.read(path);
    return (await this.#tree.readBase(await this.#tree.resolve(path)))?.bytes;
  }

  async write(path: string, bytes: Uint8Array): Promise<void> {
    const canonical = await this.#tree.resolve(path);
    await this.#tree.checkWritable?.(canonical);
    this.#own.set(canonical, { bytes, mode: (await this.#current(canonical))?.mode ?? "100644" });
  }

  glob(pattern: string): Promise<string[]> {
    const changes = this.#allChanges();
    const list: Listing = async (directory) => {
      const canonical = directory === "" ? "" : await this.#tree.resolve(directory);
      const entries = new Map((await this.#tree.list(canonical)).map(({ name, type }) => [name, type]));
      const prefix = canonical === "" ? "" : `${canonical}/`;
      for (const [path, content] of changes) {
        if (!path.startsWith(prefix)) continue;
        const [name = "", ...below] = path.slice(prefix.length).split("/");
        if (content) entries.set(name, below.length > 0 ? "directory" : "file");
        else if (below.length === 0) entries.delete(name);
      }
      return [...entries].map(([name, type]) => ({ name, type }));
    };
    return matchPattern(pattern, list);
  }

  async run(command: ShellCommand): Promise<ShellOutcome> {
    const { outcome, changes, unusable } = await this.#tree.run(command, this.#allChanges());
    this.#unusable ??= unusable;
    for (const [path, content] of changes) this.#own.set(path, content);
    return outcome;
  }

  /** The step's writes that make a difference. */
  async changes(): Promise<FileChange[]> {
    if (this.#unusable) throw this.#unusable;
    // A script may put a file where a folder was.
    const emptied = new Set([...this.#own].flatMap(([path, file]) => (file ? [] : foldersAbove(path))));
    const before = (path: string) => (emptied.has(path) ? null : this.#before(path));
    const written = await Promise.all(
      [...this.#own].map(async ([path, after]) => ({ path, before: await before(path), after })),
    );
    const differs = ({ before, after }: FileChange) => !isSameFile(before, after);
    return (await this.#asStored(written.filter(differs))).filter(differs);
  }

  /** A repository's changes follow its attributes. A folder's meet them when the user commits. */
  async #asStored(changes: FileChange[]): Promise<FileChange[]> {
    if (this.#tree.save) {
      const pointer = changes.find(({ before }) => isLfsPointer(before?.bytes));
      if (pointer) throw keptInLfs(pointer.path);
      return changes;
    }
    const attributesOf = attributeReader((path) => this.#current(path));
    return Promise.all(
      changes.map(async ({ path, before, after }) => ({
        path,
        before,
        after: after && toStoredForm(path, before, after, await attributesOf(path)),
      })),
    );
  }

  #allChanges(): ChangeSet {
    return new Map([...this.#earlier, ...this.#own]);
  }

  async #before(path: string): Promise<FileContent | null> {
    return (this.#earlier.has(path) ? this.#earlier.get(path) : await this.#tree.read(path)) ?? null;
  }

  async #current(path: string): Promise<FileContent | null> {
    return this.#own.has(path) ? (this.#own.get(path) ?? null) : this.#before(path);
  }
}

export function foldersAbove(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
}

export function isSameFile(a: FileContent | null, b: FileContent | null): boolean {
  return a && b ? a.mode === b.mode && Buffer.compare(a.bytes, b.bytes) === 0 : a === b;
}
