/** Runs crawlers over a workspace's files. It uses no network beyond reading those files, and starts no program. */
import { invalid, isTransient, messageOf } from "../base/errors.ts";
import { sharedWork } from "../base/shared-work.ts";
import { lineCounter } from "../formats/splice.ts";
import type { CrawlerUse, Problem } from "../model/pipeline.ts";
import type { CrawlContext, Crawler, Dependency, SourceFile } from "./crawler.ts";
import { WorkspaceFiles } from "./files/index.ts";
import type { CrawledTree } from "./files/walk.ts";
import { loadCrawler } from "./registry.ts";
import { type CommonSettings, conditionsOf, hasPath, type Rule } from "./settings.ts";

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
    // After a rate limit or an outage, skipping the file would report that it has no dependencies.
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
