import { posix } from "node:path";
import pLimit from "p-limit";
import { invalid } from "../../base/errors.ts";
import { sharedWork } from "../../base/shared-work.ts";
import { decodeText } from "../../base/text/encoding.ts";
import { withoutBareCr } from "../../base/text/lines.ts";
import type { CrawlContext, SourceFile } from "../crawler.ts";
import { type CrawledTree, walk } from "./walk.ts";

/** Through GitHub's API, each folder and each file is a request. */
const READS_AT_ONCE = 16;
const MAX_FILE_BYTES = 8 * 2 ** 20;

/** Lists each folder and reads each file once, however many crawlers ask. */
export class WorkspaceFiles {
  readonly #tree: CrawledTree;
  readonly #onError: (path: string, error: unknown) => void;
  readonly #walks = sharedWork();
  readonly #listings = sharedWork();
  readonly #files = sharedWork();
  readonly #walked = new Set<string>();
  /** Absolute when a `rootdir` lies outside the workspace. */
  readonly #roots: string[] = [];

  constructor(tree: CrawledTree, onError: (path: string, error: unknown) => void) {
    // A folder on disk is read synchronously, so a queue would only cost time.
    const limit: <T>(work: () => Promise<T>) => Promise<T> = tree.save ? (work) => work() : pLimit(READS_AT_ONCE);
    this.#tree = {
      resolve: (path) => tree.resolve(path),
      read: (path) => limit(() => tree.read(path)),
      list: (path) => this.#listings(path, () => limit(() => tree.list(path))),
    };
    this.#onError = onError;
  }

  under(rootdir: string): Promise<string[]> {
    return this.#walks(rootdir, async () => {
      const root = await this.#tree.resolve(rootdir || ".");
      this.#roots.push(root);
      const paths = await walk(this.#tree, root, { onError: this.#onError });
      if (root !== "" && paths.length === 0) this.#onError(rootdir, "this rootdir is no folder, or has no files");
      for (const path of paths) this.#walked.add(path);
      return paths;
    });
  }

  /** Leaves out, and reports, those that cannot be read. */
  async readAll(paths: string[]): Promise<SourceFile[]> {
    const outcomes = await Promise.allSettled(paths.map(this.access.read));
    return paths.flatMap((path, at) => {
      const outcome = outcomes[at];
      return (outcome?.status === "fulfilled" ? outcome.value : this.#onError(path, outcome?.reason)) ?? [];
    });
  }

  readonly access: Pick<CrawlContext<unknown>, "read" | "exists"> = {
    read: (written) => {
      const path = this.#walked.has(written) ? written : posix.normalize(written);
      return this.#files(path, () => this.#read(path));
    },
    exists: async (path) => {
      const folder = await this.#resolve(posix.dirname(path));
      return folder !== undefined && (await this.#tree.list(folder)).some(({ name }) => name === posix.basename(path));
    },
  };

  /** Undefined outside the workspace: what a file refers to must not make a run read or edit there. */
  async #resolve(path: string): Promise<string | undefined> {
    if (path === ".." || path.startsWith("../")) return undefined;
    const canonical = await this.#tree.resolve(path);
    const isUnderRoot = this.#roots.some((root) => root !== "" && `${canonical}/`.startsWith(`${root}/`));
    return isUnderRoot || !posix.isAbsolute(canonical) ? canonical : undefined;
  }

  async #read(written: string): Promise<SourceFile | undefined> {
    const path = this.#walked.has(written) ? written : await this.#resolve(written);
    const file = path === undefined ? undefined : await this.#tree.read(path);
    if (!file || path === undefined) return undefined;
    if (file.bytes.length > MAX_FILE_BYTES) throw invalid(`it is over the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`);
    return { path, text: withoutBareCr(decodeText(file.bytes, path).text) };
  }
}
