/** Lists the files that crawlers may read. */
import { posix } from "node:path";
import type { Ignore } from "ignore";
import { decodeText } from "../../base/text/encoding.ts";
import type { Tree } from "../../workspace/types.ts";

export type CrawledTree = Pick<Tree, "resolve" | "read" | "list" | "save">;

/** Other people's code, and what tools download. A `rootdir` may still lead into one. */
const VENDORED = new Set([
  ".git",
  ".terraform",
  ".terragrunt-cache",
  ".tox",
  ".venv",
  ".yarn",
  "bower_components",
  "node_modules",
  "site-packages",
  "third_party",
  "vendor",
]);

interface IgnoreFile {
  /** Empty, or with a slash at the end. */
  folder: string;
  rules: Ignore;
}

export interface WalkOptions {
  /** Called for a folder that cannot be listed. It may throw to end the walk. */
  onError(path: string, error: unknown): void;
}

/** In name order. Leaves out links, submodules, vendored folders and what `.gitignore` files name. */
export async function walk(tree: CrawledTree, root: string, { onError }: WalkOptions): Promise<string[]> {
  const paths: string[] = [];

  async function readIgnoreFile(folder: string): Promise<IgnoreFile[]> {
    const path = `${folder}.gitignore`;
    const file = await tree.read(path);
    if (!file) return [];
    const { default: ignore } = await import("ignore");
    const rules = ignore({ ignorecase: false, allowRelativePaths: true });
    return [{ folder, rules: rules.add(decodeText(file.bytes, path).text) }];
  }

  async function visit(directory: string, outer: IgnoreFile[]): Promise<void> {
    const folder = directory && posix.join(directory, "/");
    const entries = await tree.list(directory);
    const hasFile = (wanted: string) => entries.some(({ name, type }) => name === wanted && type === "file");
    if (directory !== root && hasFile(".git")) return;
    const ignoreFiles = hasFile(".gitignore") ? [...(await readIgnoreFile(folder)), ...outer] : outer;
    const below: Promise<void>[] = [];
    for (const { name, type } of entries) {
      const path = folder + name;
      if (type === "file" && !isIgnored(path, ignoreFiles)) paths.push(path);
      if (type !== "directory" || VENDORED.has(name) || isIgnored(`${path}/`, ignoreFiles)) continue;
      below.push(visit(path, applicableIn(path, ignoreFiles)).catch((error) => onError(path, error)));
    }
    await Promise.all(below);
  }

  const above = root === "" || posix.isAbsolute(root) ? [] : foldersAbove(root);
  const outer = (await Promise.all(above.map(readIgnoreFile))).flat();
  await visit(root, applicableIn(root, outer));
  return paths.sort();
}

/** Innermost first: `a/`, then the root, for `a/b`. */
function foldersAbove(path: string): string[] {
  return ["", ...[...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index + 1))].reverse();
}

/** A file that ignores a folder which is entered anyway, as a `rootdir` or through a `!` rule, would ignore all in it. */
function applicableIn(directory: string, ignoreFiles: IgnoreFile[]): IgnoreFile[] {
  return ignoreFiles.filter((one) => !isIgnored(`${directory}/`, [one]));
}

/** The innermost file with a rule for the path decides. */
function isIgnored(path: string, ignoreFiles: IgnoreFile[]): boolean {
  for (const { folder, rules } of ignoreFiles) {
    const { ignored, unignored } = rules.test(path.slice(folder.length));
    if (ignored || unignored) return ignored;
  }
  return false;
}
