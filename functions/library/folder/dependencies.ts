import type { Environment } from "../../../core/base/environment.ts";
import { invalid } from "../../../core/base/errors.ts";
import { didYouMean } from "../../../core/base/text/suggest.ts";
import { crawl, type Discovered } from "../../../core/discovery/crawl.ts";
import { crawlerNames, crawlerSchemas } from "../../../core/discovery/registry.ts";
import { crawlHost } from "../../../core/engine/autodiscovery.ts";
import type { Lookup } from "../../../core/engine/outdated.ts";
import type { Problem } from "../../../core/model/pipeline.ts";
import { folderTree } from "../../../core/workspace/folder.ts";
import { maskerFor } from "./secrets.ts";
import { localServices } from "./services.ts";

export interface DependencyRequest {
  folder: string;
  env: Environment;
  /** Default: all. */
  crawlers?: string[];
  /** Also asks for each one's latest version. */
  lookUp?: boolean;
  onProgress?(done: number, total: number): void;
}

export interface ListedDependency {
  crawler: string;
  file: string;
  line: number;
  name: string;
  current: string;
  latest?: string;
  /** The size of the step to `latest`; absent when the file is up to date. */
  update?: "major" | "minor" | "patch" | "digest";
  /** Why it cannot be updated. */
  skipped?: string;
  /** The reason is that its look-up failed. */
  failed?: true;
}

export interface DependencyList {
  /** By file and line. Secrets are masked. */
  dependencies: ListedDependency[];
  problems: Problem[];
}

export async function listDependencies(request: DependencyRequest): Promise<DependencyList> {
  const { folder, env, crawlers = crawlerNames, lookUp } = request;
  const unknown = crawlers.find((name) => !crawlerSchemas.names.includes(name));
  if (unknown !== undefined) {
    throw invalid(
      `there is no crawler "${unknown}"${didYouMean(unknown, crawlerNames) || `; use ${crawlerNames.join(", ")}`}`,
    );
  }
  const masker = maskerFor(env);
  const services = localServices(folder, env, masker);
  try {
    // `digest`: a tag is not outdated just because it has no digest.
    // `trustproject`: the folder's own files must not choose where the user's logins are sent.
    // `ignoreversionconstraints`: an npm package is behind also when its new version is outside the range.
    const settings = lookUp ? { digest: false, trustproject: false, ignoreversionconstraints: true } : {};
    const uses = crawlers.map((name) => ({ name, settings }));
    const { dependencies, problems } = await crawl(folderTree(folder, services.shell), uses, crawlHost(services));
    const lookups = lookUp
      ? await (await import("../../../core/engine/outdated.ts")).lookUpLatest(
          dependencies,
          services,
          request.onProgress,
        )
      : undefined;
    const mask = (text: string) => masker.mask(text);
    return {
      dependencies: dependencies
        .map((dependency) => listed(dependency, lookups?.get(dependency), mask))
        .sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1)),
      problems: problems.map((problem) => ({ ...problem, message: mask(problem.message) })),
    };
  } finally {
    services.close();
  }
}

function listed(dependency: Discovered, lookup: Lookup | undefined, mask: (text: string) => string): ListedDependency {
  const { crawler, file, line, name, current } = dependency;
  const entry = { crawler, file: file.path, line, name: mask(name), current: mask(current) };
  if ("skipped" in dependency) return { ...entry, skipped: mask(dependency.skipped) };
  return { ...entry, ...lookup, ...(lookup && "skipped" in lookup && { skipped: mask(lookup.skipped) }) };
}
