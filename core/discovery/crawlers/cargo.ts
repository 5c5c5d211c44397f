import { posix } from "node:path";
import * as z from "zod";
import { isTransient } from "../../base/errors.ts";
import { parseToml } from "../../formats/toml/parse.ts";
import type { Node } from "../../formats/tree/node.ts";
import { cargoRegistry } from "../../kinds/cargopackage.ts";
import { texts } from "../../model/fields.ts";
import { age } from "../../versions/age.ts";
import { type CrawlContext, type Dependency, defineCrawler, type SourceFile, VERSION } from "../crawler.ts";
import { foldersAround, isMember, lockedPackages, withLockRefresh } from "../dependencies/lock-file.ts";
import { movablePart, stringAt } from "../dependencies/requirement.ts";
import { at, itemsAt, textAt } from "../parsing/yaml.ts";
import { crawlerSettings, isListed, isNamed, namesWithVersions } from "../settings.ts";

const settings = crawlerSettings(
  {
    registries: z
      .record(z.string(), cargoRegistry)
      .optional()
      .describe("Registries by name. crates-io is the default one."),
    age: age.optional(),
  },
  { crates: namesWithVersions("Crates"), registries: texts("Registries' names.") },
);

type Context = CrawlContext<z.infer<typeof settings>>;

const DEFAULT_REGISTRY = "crates-io";
/** Each table, with Updatecli's word for what it holds. */
const TABLES = {
  dependencies: "dependency",
  "dev-dependencies": "dev dependency",
  "build-dependencies": "build dependency",
  dev_dependencies: "dev dependency",
  build_dependencies: "build dependency",
};

/** `cargo update` names a locked crate by the start of its version, such as `serde@1` or `rand@0.8`. */
const REFRESH = [
  "cargo update --workspace",
  "numbers=${VERSION%%[-+]*}",
  'case "$numbers" in 0.*) line=${numbers%.*} ;; *) line=${numbers%%.*} ;; esac',
  // Another crate may need a later one.
  'cargo update "$CRATE@$line" --precise "$VERSION" || true',
];

const isManifest = (path: string) => posix.basename(path) === "Cargo.toml";

export default defineCrawler({
  settings,
  matches: isManifest,

  async crawl(file, context) {
    const root = parseToml(file.text);
    const folder = posix.dirname(file.path);
    const [lockFile, configs] = await Promise.all([findLock(file, root, context), readConfigs(file, context)]);
    const inLock = lockFile ? await lockedPackages(lockFile, context) : undefined;
    const usersLocks = await locksOfUsers(file, root, lockFile, context);
    const isWorkspace = itemsAt(root, "workspace", "members").length > 0;
    const ofCrate = isWorkspace ? "" : ` for "${textAt(root, "package", "name")}" crate`;

    function dependency(key: string, node: Node, label: string): Dependency[] {
      // It is listed where the workspace gives its version.
      if (textAt(node, "workspace") === "true") return [];
      const name = textAt(node, "package") || key;
      const registryName = textAt(node, "registry") || DEFAULT_REGISTRY;
      const version = stringAt(file, at(node, "version") ?? node);
      const current = version?.text ?? "";
      const matchers = { crates: isNamed([name, key], current), registries: isListed(registryName) };
      const finding = { name, current, offset: version?.offset ?? node.start, matchers };
      const skipped = (reason: string) => [{ ...finding, skipped: reason }];
      if (at(node, "path")) return skipped("it is a local crate");
      if (at(node, "git") || at(node, "registry-index")) return skipped("it does not come from a named registry");
      const registry = registryOf(registryName, configs, context);
      if (!registry)
        return skipped(`the registry "${registryName}" needs a url or a rootdir in the setting registries`);
      const part = movablePart(version ?? { text: "", offset: node.start });
      if ("skipped" in part) return skipped(part.skipped);

      const locked = lockedWithin(current, inLock?.get(name) ?? []);
      const refresh = {
        tool: "cargo",
        folder,
        script: REFRESH,
        variables: { CRATE: name, VERSION },
        inherits: /^(CARGO|RUSTUP)_/,
      };
      const locks = lockFile ? [{ ...refresh, files: [lockFile], raisesLocked: locked !== undefined }] : [];
      const others = usersLocks.map((path, index) => ({
        ...refresh,
        files: [path],
        script: [`(cd "./$WORKSPACE_${index}"; cargo update --workspace)`],
        variables: { [`WORKSPACE_${index}`]: posix.relative(`/${folder}`, `/${posix.dirname(path)}`) },
      }));
      const spec = { package: name, ...(Object.keys(registry).length > 0 && { registry }), age: context.settings.age };
      return [
        {
          ...finding,
          title: `deps(cargo): bump ${label} "${key}"${ofCrate}`,
          source: { kind: "cargopackage", spec, limit: part.bounds.join(", ") },
          edits: [part.edit],
          locked,
          steps: withLockRefresh([...locks, ...others], context),
        },
      ];
    }

    const holders = [
      ...[root, ...itemsAt(root, "target")].map((node) => [node, ""] as const),
      [at(root, "workspace"), "workspace "] as const,
    ];
    return holders.flatMap(([holder, prefix]) =>
      Object.entries(TABLES).flatMap(([table, label]) =>
        (at(holder, table)?.children ?? []).flatMap(([key, node]) => dependency(key, node, prefix + label)),
      ),
    );
  },
});

/** A lock file can hold one version of a crate for each line of releases, such as 0.8 and 1. */
function lockedWithin(requirement: string, versions: string[]): string | undefined {
  const lineOf = (text: string) => /0\.\d+|\d+/.exec(text)?.[0];
  return versions.length === 1 ? versions[0] : versions.find((version) => lineOf(version) === lineOf(requirement));
}

function readToml(path: string, context: Context): Promise<Node | undefined> {
  return context.shared(`toml ${path}`, async () => {
    const file = await context.read(path);
    return file && parseToml(file.text);
  });
}

/** A workspace has one lock file, at its root. That is the nearest one above a crate, unless it excludes the crate. */
async function findLock({ path }: SourceFile, own: Node, context: Context): Promise<string | undefined> {
  const [folder = ".", ...above] = foldersAround(path);
  const named = textAt(own, "package", "workspace");
  let root = named ? posix.join(folder, named) : folder;
  for (const candidate of named || at(own, "workspace") ? [] : above) {
    const workspace = at(await readToml(posix.join(candidate, "Cargo.toml"), context), "workspace");
    const patterns = (key: string, suffix = "") => itemsAt(workspace, key).map(({ text }) => text + suffix);
    const isExcluded =
      isMember(candidate, folder, patterns("exclude", "/**")) && !isMember(candidate, folder, patterns("members"));
    if (!workspace || isExcluded) continue;
    root = candidate;
    break;
  }
  const lockFile = posix.join(root, "Cargo.lock");
  return (await context.exists(lockFile)) ? lockFile : undefined;
}

/** The lock files of other workspaces that use this file's crates by their path, as a `fuzz` folder does. */
async function locksOfUsers({ path }: SourceFile, own: Node, ownLock: string | undefined, context: Context) {
  const locks = await context.shared("locks", () => localCratesByLock(context));
  const others = locks.filter(({ lockFile }) => lockFile !== ownLock);
  if (others.length === 0) return [];
  const isBelow = (one: string) => one.startsWith(path.slice(0, -"Cargo.toml".length)) && isManifest(one);
  const paths = at(own, "workspace", "dependencies") ? context.paths.filter(isBelow) : [path];
  // A file that cannot be parsed is reported when it is crawled.
  const manifests = await Promise.all(paths.map((one) => readToml(one, context).catch(() => undefined)));
  const crates = manifests.map((manifest) => textAt(manifest, "package", "name"));
  return others.filter(({ local }) => crates.some((name) => local.has(name))).map(({ lockFile }) => lockFile);
}

/** One unreadable lock file must not cost every crate of the repository. */
const unlessTransient = (error: unknown) => (isTransient(error) ? Promise.reject(error) : undefined);

/** A lock file gives no source for a crate that is in a folder. */
function localCratesByLock({ paths, read }: Context) {
  const lockFiles = paths.filter((path) => posix.basename(path) === "Cargo.lock");
  return Promise.all(
    lockFiles.map(async (lockFile) => {
      const { text = "" } = (await read(lockFile).catch(unlessTransient)) ?? {};
      const found = text.matchAll(/^name = "(.+)"\r?\nversion = .+\r?\n(?!source)/gm);
      return { lockFile, local: new Set([...found].map(([, name]) => name)) };
    }),
  );
}

/** Cargo's settings in the repository, nearest first. */
function readConfigs({ path }: SourceFile, context: Context): Promise<(Node | undefined)[]> {
  return Promise.all(foldersAround(path).map((folder) => readToml(posix.join(folder, ".cargo/config.toml"), context)));
}

/** Empty for crates.io. Undefined for a registry that is unknown, or whose index is in git. */
function registryOf(name: string, configs: (Node | undefined)[], { settings, env }: Context) {
  const given = settings.registries?.[name];
  if (given?.url || given?.rootdir) return { url: given.url, rootdir: given.rootdir, auth: given.auth };
  const setting = (...keys: string[]) => configs.map((config) => textAt(config, ...keys)).find(Boolean);
  const mirror = setting("source", name, "replace-with") ?? name;
  const url =
    env[`CARGO_REGISTRIES_${mirror.toUpperCase().replaceAll("-", "_")}_INDEX`] ||
    setting("registries", mirror, "index") ||
    setting("source", mirror, "registry");
  if (url?.startsWith("sparse+")) return { url, auth: given?.auth };
  return name === DEFAULT_REGISTRY ? {} : undefined;
}
