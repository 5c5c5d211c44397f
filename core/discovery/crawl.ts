/** Runs crawlers over a workspace's files. It uses no network beyond reading those files, and starts no program. */
import { posix } from "node:path";
import pLimit from "p-limit";
import { invalid, isTransient, messageOf } from "../base/errors.ts";
import { sharedWork } from "../base/shared-work.ts";
import { decodeText } from "../base/text/encoding.ts";
import { lineCounter } from "../formats/splice.ts";
import type { CrawlerUse, Problem } from "../model/pipeline.ts";
import type { CrawlContext, Crawler, Dependency, SourceFile } from "./crawler.ts";
import { loadCrawler } from "./registry.ts";
import { type CommonSettings, conditionsOf, hasPath, type Rule } from "./settings.ts";
import { type CrawledTree, walk } from "./walk.ts";

/** Through GitHub's API, each folder and each file is a request. */
const READS_AT_ONCE = 16;
const MAX_FILE_BYTES = 8 * 2 ** 20;

export type Discovered = Dependency & {
  crawler: string;
  settings: CommonSettings;
  file: SourceFile;
  line: number;
};

export type CrawlHost = Pick<CrawlContext<unknown>, "env" | "readSettings" | "hide">;

export interface Discovery {
  /** By crawler, then by file, then in the file's order. */
  dependencies: Discovered[];
  /** Warnings about files and folders that could not be read. */
  problems: Problem[];
}

/** Throws when the workspace itself cannot be read. Any other failure costs one file. */
export async function crawl(tree: CrawledTree, uses: readonly CrawlerUse[], host: CrawlHost): Promise<Discovery> {
  const problems = new Map<string, Problem>();
  const onError = (file: string, error: unknown) => {
    // Going on would take a rate limit for the absence of a dependency.
    if (isTransient(error)) throw error;
    const reason = error instanceof RangeError ? "it is too large or nested too deeply" : messageOf(error);
    if (!problems.has(file)) problems.set(file, { file, severity: "warning", message: `skipped: ${reason}` });
  };
  const files = new WorkspaceFiles(tree, onError);

  async function run({ name, settings: written }: CrawlerUse): Promise<Discovered[]> {
    const crawler = await loadCrawler(name);
    if (!crawler) throw invalid(`there is no crawler "${name}"`);
    const settings = crawler.settings.parse(written, { jitless: true });
    const paths = await files.under(settings.rootdir ?? "");
    const context: CrawlContext<CommonSettings> = { ...host, settings, paths, shared: sharedWork(), ...files.access };
    const candidates = await files.readAll(paths.filter((path) => crawler.matches(path, settings)));
    const found = candidates
      .filter(({ text }) => crawler.content?.test(text) ?? true)
      .map((file) => crawlFile(name, crawler, file, context).catch((error) => onError(file.path, error) ?? []));
    return (await Promise.all(found)).flat();
  }

  const found = (await Promise.all(uses.map(run))).flat();
  // An anchor, a shared variable or a second crawler can lead to the same place again.
  const seen = new Set<string>();
  const dependencies = found.filter((one) => {
    const key = JSON.stringify([
      one.file.path,
      one.offset,
      one.name,
      one.current,
      "edits" in one && one.edits.at(-1)?.start,
    ]);
    return !seen.has(key) && seen.add(key);
  });
  return { dependencies, problems: [...problems.values()].sort((a, b) => (a.file < b.file ? -1 : 1)) };
}

async function crawlFile(name: string, crawler: Crawler, crawled: SourceFile, context: CrawlContext<CommonSettings>) {
  const { only = [], ignore = [] } = context.settings;
  const wanted = (await crawler.crawl(crawled, context)).filter((dependency) => {
    const matches = (rule: Rule) => matchesRule(rule, dependency, crawled.path);
    return !ignore.some(matches) && (only.length === 0 || only.some(matches));
  });
  const counters = new Map<string, (offset: number) => number>();
  return wanted
    .sort((a, b) => a.offset - b.offset)
    .map((dependency): Discovered => {
      const { file = crawled } = dependency;
      const lineOf = counters.get(file.path) ?? lineCounter(file.text);
      counters.set(file.path, lineOf);
      return Object.assign({}, dependency, {
        crawler: name,
        settings: context.settings,
        file,
        line: lineOf(dependency.offset),
      });
    });
}

function matchesRule(rule: Rule, { matchers = {} }: Dependency, path: string): boolean {
  const all = { path: hasPath(path), ...matchers } as typeof matchers;
  return conditionsOf(rule).every(([key, wanted]) => all[key]?.(wanted));
}

/** Lists each folder and reads each file once, however many crawlers ask. */
class WorkspaceFiles {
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
    const { text } = decodeText(file.bytes, path);
    // Parsers would take lines that end in a bare carriage return for one long line.
    return { path, text: text.includes("\n") ? text : text.replaceAll("\r", "\n") };
  }
}
