/** For crawlers whose edits must be followed by a lock file's own tool. */
import { posix } from "node:path";
import type { CrawlContext, Update } from "../crawler.ts";
import { matchesPath } from "../path-pattern.ts";

export interface LockRefresh {
  tool: string;
  /** The lock file, and any other file that the tool may rewrite. Paths start at the workspace's root. */
  files: string[];
  /** Where the script runs. */
  folder: string;
  /** Lines of POSIX shell. The first that fails ends the script. */
  script: string[];
  /** The tool's own variables, which it inherits. */
  inherits: RegExp;
  /** Data for the script, and settings for the tool. */
  variables?: Record<string, string>;
  /** The dependency gives its `locked` version, and the script can raise that within an unchanged range. */
  raisesLocked?: boolean;
  /** For a tool that takes the newest version in a range: the operator with which it is first given the exact one. */
  pin?: "" | "==" | undefined;
}

const COMMON_VARIABLES =
  /^(USER|LANG|LC_ALL|TMPDIR|XDG_\w+|(HTTPS?|NO|ALL)_PROXY|SSL_CERT_\w+|SSH_AUTH_SOCK|GIT_SS\w+|NETRC)$/i;

/** One shell target that makes the edit and refreshes the lock files, so that a failure leaves both as they were. */
export function withLockRefresh(locks: LockRefresh[], { env }: Pick<CrawlContext<unknown>, "env">): Update["steps"] {
  const [{ folder } = { folder: "" }] = locks;
  if (locks.length === 0) return undefined;
  const variables: Record<string, string> = Object.assign({}, ...locks.map((lock) => lock.variables));
  const isInherited = (name: string) =>
    COMMON_VARIABLES.test(name) || locks.some(({ inherits }) => inherits.test(name));
  const inherited = ["PATH", "HOME", ...Object.keys(env).filter(isInherited)].filter((name) => !variables[name]);
  const firstOfEachTool = locks.filter((lock) => lock === locks.find(({ tool }) => tool === lock.tool));
  const toolChecks = firstOfEachTool.map(({ tool, files: [lockFile = ""] }) => {
    const message = `${tool} is not installed, and ${posix.basename(lockFile)} would be out of step`;
    return `command -v ${tool} >/dev/null || { echo '${message}' >&2; exit 127; }`;
  });
  const command = [
    "set -e",
    ...toolChecks,
    '[ "$DRY_RUN" = false ] || exit 0',
    ...locks.flatMap(({ script }) => script),
  ];
  const files = locks.flatMap(({ files }) => files.map((file) => posix.relative(`/${folder}`, `/${file}`)));
  const spec = {
    command: command.join("\n"),
    locked: locks.some(({ raisesLocked }) => raisesLocked) || undefined,
    pin: locks.find(({ pin }) => pin !== undefined)?.pin,
    workdir: folder,
    environments: [
      ...inherited.map((name) => ({ name })),
      ...Object.entries(variables).map(([name, value]) => ({ name, value })),
    ],
    changedif: { kind: "file/checksum", spec: { files } },
  };
  return (edit) => ({ targets: { edit: { ...edit, kind: "shell", spec: { edit: edit.spec, ...spec } } } });
}

/** Each package's versions in a lock file of `[[package]]` tables, as Cargo, uv, Poetry and PDM write them. */
export function lockedPackages(path: string, context: CrawlContext<unknown>): Promise<Map<string, string[]>> {
  return context.shared(`locked ${path}`, async () => {
    const packages = new Map<string, string[]>();
    const { text = "" } = (await context.read(path)) ?? {};
    for (const [, name = "", version = ""] of text.matchAll(/^name = "([^"\n]+)"\r?\nversion = "([^"\n]+)"/gm)) {
      // PDM repeats a package for each set of extras.
      packages.set(name, [...new Set(packages.get(name)).add(version)]);
    }
    return packages;
  });
}

/** A file's folder and those above it, nearest first. The workspace's root is `.`. */
export function foldersAround(path: string): string[] {
  const folder = posix.dirname(path);
  return folder === "." || folder === "/" ? [folder] : [folder, ...foldersAround(folder)];
}

/** Whether a workspace's list of members, such as `packages/*` and `!packages/old`, takes in a folder below its root. */
export function isMember(root: string, folder: string, patterns: string[]): boolean {
  const path = posix.relative(`/${root}`, `/${folder}`);
  const matches = (pattern: string) => withChoices(pattern.replace(/\/$/, "")).some((one) => matchesPath(one, path));
  const excluded = patterns.filter((pattern) => pattern.startsWith("!")).map((pattern) => pattern.slice(1));
  return !path.startsWith("..") && patterns.some(matches) && !excluded.some(matches);
}

/** `{apps,libs}/*` stands for two patterns. */
function withChoices(pattern: string): string[] {
  const [braces, choices] = /\{([^{}]*)\}/.exec(pattern) ?? [];
  return braces && choices ? choices.split(",").map((choice) => pattern.replace(braces, () => choice)) : [pattern];
}
