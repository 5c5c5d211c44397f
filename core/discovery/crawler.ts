/** The contract between a crawler, which only reads files, and the part that turns its findings into manifests. */
import type { ZodType } from "zod";
import type { Environment } from "../base/environment.ts";
import type { Range } from "../formats/splice.ts";
import type { Transformer } from "../model/transformers.ts";
import { Tokens } from "../template/expression.ts";
import type { VersionFilter } from "../versions/filter.ts";
import type { CommonSettings, Matcher } from "./settings.ts";

/** A file's decoded text, without a byte order mark. `path` starts at the workspace's root. */
export interface SourceFile {
  path: string;
  text: string;
}

export interface CrawlContext<Settings> {
  settings: Settings;
  /** Every file under `rootdir` that is not ignored or vendored, in name order. */
  paths: readonly string[];
  /** Reads any file of the workspace, such as a parent POM. Undefined when there is none. */
  read(path: string): Promise<SourceFile | undefined>;
  exists(path: string): Promise<boolean>;
  /** Computes each key once for this crawler, such as an index of what other files declare. */
  shared<T>(key: string, compute: () => Promise<T>): Promise<T>;
  /** Reads the user's own tool settings, such as `~/.m2/settings.xml`. Hosted runs have none. */
  readSettings(path: string): Promise<Uint8Array | undefined>;
  /** Masks a credential that was found in a file. */
  hide(secret: string): void;
  /** For the addresses of services, such as `GITHUB_SERVER_URL`. */
  env: Environment;
}

export interface Crawler<Settings extends CommonSettings = CommonSettings> {
  /** Made with `crawlerSettings`. */
  settings: ZodType<Settings>;
  /** Whether to read this file. It is asked about every file, so it looks at the path alone. */
  matches(path: string, settings: Settings): boolean;
  /** A file without a match is passed over unparsed: most YAML files are for some other crawler, or none. */
  content?: RegExp;
  /** Throws for a file that cannot be parsed, which costs that file alone. */
  crawl(file: SourceFile, context: CrawlContext<Settings>): Dependency[] | Promise<Dependency[]>;
}

/** Infers the settings' type from their schema. */
export function defineCrawler<Settings extends CommonSettings>(crawler: Crawler<Settings>): Crawler<Settings> {
  return crawler;
}

const tokens = new Tokens();
/** Stands for the version that was looked up, in any string of an edit or a step. */
export const VERSION = tokens.for({ op: "source", id: "version" });
/** Stands for the value of the `digest` source. */
export const DIGEST = tokens.for({ op: "source", id: "digest" });
export const EXPRESSIONS = tokens.expressions;

export type Dependency = Finding & (Update | { /** Why it cannot be updated. */ skipped: string });

export interface Finding {
  /** The image, chart, `owner/repo`, `group:artifact` or package. */
  name: string;
  /** The version or range as it is written; empty when there is none. */
  current: string;
  /** The file that `offset` and the edits count in, when it is not the crawled one, as with a parent POM's property. */
  file?: SourceFile;
  /** Where the version is, or else the name. It gives the line that is listed. */
  offset: number;
  /** Answers the keys of `only` and `ignore` rules. A key with no matcher does not match; `path` has a default. */
  matchers?: Record<string, Matcher>;
}

export interface Update {
  /** Updatecli's name for the manifest, exactly: `groupby: individual` makes the pipeline's id from it. */
  title: string;
  /** Looks up the newest version. Absent when only the digest is followed; `VERSION` is then `current`. */
  source?: VersionSource;
  /** Looks up what `VERSION` points at: an image's digest, or a tag's commit. */
  digest?: GeneratedStep;
  /** Each lies within one line. Of several dependencies with the same edits, the first chooses the version. */
  edits: Edit[];
  /** The version that a lock file holds. The dependency is behind when that is, even if `edits` change nothing. */
  locked?: string | undefined;
  /** Replaces the manifest's one target, `edit`, as when a lock file must be refreshed. No targets means no manifest. */
  steps?(edit: GeneratedStep): { conditions?: Record<string, GeneratedStep>; targets: Record<string, GeneratedStep> };
}

export interface VersionSource extends GeneratedStep {
  /**
   * Used unless the user sets one. Default: the highest release by semver; from a prerelease, also the later
   * prereleases of that version. It needs no lower bound, since the edit never downgrades.
   * Under a user's `semver` filter, a `regex/semver` one keeps its `regex`, and with it the tag's form.
   */
  versionfilter?: VersionFilter;
  /** Comparators that the new version must meet whichever filter applies, as a comma list: `<2, !=1.5`. */
  limit?: string;
}

export interface Edit extends Range {
  /** The new text. Default: `VERSION`. */
  to?: string;
  /** `range` keeps the old text's operator, `v` and precision: with 2.3.4, `^1.2` becomes `^2.3` and `1.x` `2.x`. */
  form?: "range";
  /** A start and an end of the new text that are written elsewhere, as when a variable holds part of a tag. */
  trimprefix?: string;
  trimsuffix?: string;
  /** The text is a whole unquoted YAML scalar, so a new one that would be misread, such as 1.10, gets quotes. */
  plain?: boolean;
}

/** A step in a manifest's own words. Steps that touch files get the `scmid` of `autodiscovery`. */
export interface GeneratedStep {
  kind: string;
  name?: string;
  /** Keys are in lower case. Those that are undefined are left out. */
  spec: Record<string, unknown>;
  transformers?: Transformer[];
  /** The ids of earlier targets. Every target waits for every condition anyway. */
  dependson?: string[];
  dependsonchange?: boolean;
  /** Conditions and targets get the version as their input, unless this is set. */
  disablesourceinput?: boolean;
}
