/** The workspaces and lock files of npm, Yarn, pnpm and Bun. */
import { posix } from "node:path";
import { isTransient } from "../../../base/errors.ts";
import { json } from "../../../formats/json/parse.ts";
import { type CrawlContext, type SourceFile, type Update, VERSION } from "../../crawler.ts";
import { foldersAround, isMember, type LockRefresh, withLockRefresh } from "../../dependencies/lock-file.ts";
import { at, documentsOf, itemsAt, textAt } from "../../parsing/yaml.ts";
import {
  type LockedVersion,
  RENAME_YARN_ENTRY,
  readBunLock,
  readNpmLock,
  readPnpmLock,
  readYarnLock,
} from "./lock-formats.ts";

type Context = CrawlContext<{ url?: string | undefined; npmrcpath?: string | undefined }>;

interface Manager {
  tool: string;
  /** Brings the lock file in step with package.json, and runs no package's scripts. */
  refresh: string;
  read(text: string): LockedVersion;
}

const NPM = {
  tool: "npm",
  refresh: "npm install --package-lock-only --ignore-scripts --no-audit --no-fund",
  read: readNpmLock,
};
const MANAGERS: Record<string, Manager> = {
  "package-lock.json": NPM,
  "npm-shrinkwrap.json": NPM,
  "pnpm-lock.yaml": {
    tool: "pnpm",
    refresh: "pnpm install --lockfile-only --ignore-scripts --no-frozen-lockfile",
    read: readPnpmLock,
  },
  "yarn.lock": {
    tool: "yarn",
    read: readYarnLock,
    refresh: [
      `[ "$RANGE" = "$VERSION" ] || node -e '${RENAME_YARN_ENTRY}'`,
      // Yarn 1 cannot write its lock file without installing, and would rewrite a later Yarn's in its own format.
      'case "$(yarn --version)" in',
      "  1.*)",
      `    if grep -q '^__metadata:' "$ROOT/yarn.lock"; then echo 'yarn.lock needs Yarn 2 or later' >&2; exit 127; fi`,
      "    modules=$(mktemp -d); trap 'rm -rf \"$modules\"' EXIT",
      '    yarn install --force --ignore-scripts --ignore-engines --non-interactive --modules-folder "$modules" ;;',
      "  *) YARN_ENABLE_SCRIPTS=false YARN_ENABLE_IMMUTABLE_INSTALLS=false yarn install --mode=update-lockfile ;;",
      "esac",
    ].join("\n"),
  },
  "bun.lock": { tool: "bun", refresh: "bun install --lockfile-only --ignore-scripts", read: readBunLock },
};
const UNSUPPORTED: Record<string, string> = {
  "deno.lock": "deno.lock cannot be refreshed",
  "bun.lockb": "bun.lockb cannot be read; bun install --save-text-lockfile converts it",
};
const INHERITS = /^(npm_config_\w+|NPM_\w*TOKEN|NODE_\w+|(YARN|PNPM|BUN|COREPACK|VOLTA)_\w+)$/i;

export interface Locks {
  /** The package's folder, and that of its lock files. */
  folder: string;
  root: string;
  names: string[];
  /** Why they cannot be refreshed. */
  problem?: string | undefined;
  versionOf?: LockedVersion | undefined;
}

/** Those beside the file, or else those of the workspace that it is a member of. */
export async function findLocks({ path }: SourceFile, context: Context): Promise<Locks> {
  const folder = posix.dirname(path);
  for (const root of foldersAround(path)) {
    const names = await context.shared(`locks ${root}`, () => lockNamesIn(root, context));
    if (names.length === 0) continue;
    if (!(await belongsTo(root, folder, context))) continue;
    const versionOf = await context.shared(`versions ${root}`, () =>
      readLock(posix.join(root, names[0] ?? ""), context),
    );
    return { folder, root, names, versionOf, problem: names.map((name) => UNSUPPORTED[name]).find(Boolean) };
  }
  return { folder, root: folder, names: [] };
}

async function readLock(path: string, context: Context): Promise<LockedVersion | undefined> {
  try {
    return MANAGERS[posix.basename(path)]?.read((await context.read(path))?.text ?? "");
  } catch (error) {
    if (isTransient(error)) throw error;
    // One that is too large to read is left to its manager.
    return undefined;
  }
}

async function belongsTo(root: string, folder: string, context: Context): Promise<boolean> {
  return (
    root === folder || isMember(root, folder, await context.shared(`members ${root}`, () => membersOf(root, context)))
  );
}

/** The names of the packages in the file's workspace. The manager links them, whatever a registry has. */
export async function siblingsOf({ path }: SourceFile, context: Context): Promise<Set<string>> {
  const names: string[] = [];
  for (const root of foldersAround(path)) {
    if (!(await belongsTo(root, posix.dirname(path), context))) continue;
    names.push(...(await context.shared(`packages ${root}`, () => packagesOf(root, context))));
  }
  return new Set(names);
}

async function packagesOf(root: string, context: Context): Promise<string[]> {
  const patterns = await context.shared(`members ${root}`, () => membersOf(root, context));
  if (patterns.length === 0) return [];
  const paths = context.paths.filter(
    (path) => path.endsWith("/package.json") && isMember(root, posix.dirname(path), patterns),
  );
  // A member that cannot be parsed is reported when it is crawled.
  const nameIn = async (path: string) => textAt(json.parse((await context.read(path))?.text ?? "{}"), "name");
  return Promise.all(paths.map((path) => nameIn(path).catch(() => "")));
}

async function lockNamesIn(folder: string, context: Context): Promise<string[]> {
  const names = Object.keys({ ...MANAGERS, ...UNSUPPORTED });
  const present = await Promise.all(names.map((name) => context.exists(posix.join(folder, name))));
  return names.filter((_, index) => present[index]);
}

async function membersOf(root: string, context: Context): Promise<string[]> {
  const pnpm = await context.read(posix.join(root, "pnpm-workspace.yaml"));
  const manifest = await context.read(posix.join(root, "package.json"));
  const workspaces = manifest && at(json.parse(manifest.text), "workspaces");
  const listed = [
    ...itemsAt(pnpm && (await documentsOf(pnpm))[0], "packages"),
    ...itemsAt(at(workspaces, "packages") ?? workspaces),
  ];
  return listed.map((node) => textAt(node)).filter(Boolean);
}

/** A manager locks the newest version in a new range, which a filter or `age` may rule out, so it gets the exact one first. */
export function lockRefreshFor(
  { folder, root, names, versionOf }: Locks,
  name: string,
  locked: string | undefined,
  context: Context,
): Update["steps"] {
  const { url, npmrcpath } = context.settings;
  const fromFolder = (path: string) =>
    posix.isAbsolute(path) ? path : posix.relative(`/${folder}`, `/${path}`) || ".";
  const variables = {
    ROOT: fromFolder(root),
    PACKAGE: name,
    VERSION,
    ...(url && { npm_config_registry: url }),
    ...(npmrcpath && !npmrcpath.startsWith("~") && { npm_config_userconfig: fromFolder(npmrcpath) }),
  };
  const locks = names.flatMap((lockFile): LockRefresh[] => {
    const manager = MANAGERS[lockFile];
    if (!manager) return [];
    const [files, script] = [[posix.join(root, lockFile)], [manager.refresh]];
    const raisesLocked = locked !== undefined;
    return [
      { tool: manager.tool, files, folder, script, inherits: INHERITS, variables, pin: versionOf && "", raisesLocked },
    ];
  });
  return withLockRefresh(locks, context);
}
