import { posix } from "node:path";
import * as z from "zod";
import { parseToml } from "../../formats/toml/parse.ts";
import type { Node } from "../../formats/tree/node.ts";
import { age } from "../../versions/age.ts";
import { type CrawlContext, type Dependency, defineCrawler, type Edit, type SourceFile, VERSION } from "../crawler.ts";
import {
  foldersAround,
  isMember,
  type LockRefresh,
  lockedPackages,
  withLockRefresh,
} from "../dependencies/lock-file.ts";
import { movablePart, stringAt, unmovedRange } from "../dependencies/requirement.ts";
import { type Located, slice } from "../parsing/located.ts";
import { at, itemsAt, textAt } from "../parsing/yaml.ts";
import { crawlerSettings, isNamed, namesWithVersions } from "../settings.ts";

const settings = crawlerSettings(
  {
    indexurl: z.string().optional().describe("The package index. Default: the project's own, else https://pypi.org."),
    age: age.optional(),
  },
  { packages: namesWithVersions("Packages") },
);

type Context = CrawlContext<z.infer<typeof settings>>;

interface Entry {
  name: string;
  range: Located;
  /** The extra or the dependency group. */
  group?: string | undefined;
  skipped?: string | undefined;
  /** The name of the index that it must come from. */
  index?: string | undefined;
}

/** PEP 508, up to the markers: a name, extras, and the specifiers, which may stand in brackets. */
const REQUIREMENT = /^(\s*([A-Za-z\d][\w.-]*)\s*(?:\[[^\]]*\])?\s*\(?\s*)([^;)]*)/;
const IS_SUPPORT = "it states which Pythons the project works with";
const NOT_FROM_INDEX = "it does not come from an index";

/** None may build a source package, since that runs its code. */
const LOCKS: Record<string, Pick<LockRefresh, "tool" | "script" | "pin">> = {
  "uv.lock": { tool: "uv", script: ['uv lock --no-build --upgrade-package "$PACKAGE==$VERSION"'] },
  "pdm.lock": {
    tool: "pdm",
    pin: "==",
    script: [
      "PDM_ONLY_BINARY=:all: PDM_USE_VENV=false PDM_IGNORE_SAVED_PYTHON=true pdm lock --update-reuse --skip :all",
    ],
  },
  "poetry.lock": {
    tool: "poetry",
    pin: "==",
    script: [
      'case "$(poetry --version)" in *"version 1."*) keep=--no-update ;; *) keep= ;; esac',
      // Poetry has no setting against builds. Each needs a virtual environment, so virtualenv is made to refuse.
      "VIRTUALENV_CREATOR=no-source-builds POETRY_VIRTUALENVS_CREATE=false poetry lock $keep --no-interaction",
    ],
  },
};
const INHERITS = /^((UV|PIP|POETRY|PDM|PYENV)_\w+|VIRTUAL_ENV|REQUESTS_CA_BUNDLE)$/;

const normalized = (name: string) => name.toLowerCase().replace(/[-_.]+/g, "-");

export default defineCrawler({
  settings,
  matches: (path) => posix.basename(path) === "pyproject.toml",

  async crawl(file, context) {
    const root = parseToml(file.text);
    const folder = posix.dirname(file.path);
    const project = textAt(root, "project", "name") || textAt(root, "tool", "poetry", "name");
    const workspace = await findWorkspace(file, context);
    const roots = [root, workspace?.root];
    const lockFolder = workspace?.folder ?? folder;
    const lockFiles = await lockFilesIn(lockFolder, context);
    const inLock = lockFiles[0] ? await lockedPackages(lockFiles[0], context) : undefined;
    const origins = await lockedOrigins(lockFiles[0], context);
    const installed = [...standardEntries(file, root), ...poetryEntries(file, root)];
    const forBuilding = requirementsAt(file, at(root, "build-system", "requires"), "build-system");

    return [...installed, ...forBuilding, ...supportedPythons(file, root)].map((entry): Dependency => {
      const { name, range, group } = entry;
      const finding = {
        name,
        current: range.text,
        offset: range.offset,
        matchers: { packages: isNamed([name, normalized(name)], range.text) },
      };
      const source = uvSourceOf(name, roots);
      const isLocal = normalized(name) === normalized(project) || (source && !at(source, "index"));
      const isForBuilding = forBuilding.includes(entry);
      const [locked, ...forks] = (!isForBuilding && inLock?.get(normalized(name))) || [];
      let skipped = entry.skipped ?? (isLocal ? NOT_FROM_INDEX : undefined);
      if (forks.length > 0) skipped ??= "the lock file has a version of it for each of several environments";
      if (isForBuilding && /^>=[^,]*$/.test(range.text)) skipped ??= "a build takes the newest version already";
      if (/\d\+|\d!\d/.test(range.text)) skipped ??= "its version has an epoch or a local part";
      if (skipped) return { ...finding, skipped };
      const raisesLocked = locked !== undefined;
      // The other tools are given a version in the place of the range's moving part.
      const needsNoEdit = raisesLocked && lockFiles.every((path) => path.endsWith("uv.lock"));
      let part = movablePart(range);
      if ("skipped" in part && needsNoEdit && !/[~=]=/.test(range.text)) part = unmovedRange(range);
      if ("skipped" in part) return { ...finding, ...part };

      const variables = { PACKAGE: name, VERSION };
      const locks = (isForBuilding ? [] : lockFiles).flatMap((lockFile) => {
        const lock = LOCKS[posix.basename(lockFile)];
        return lock ? { ...lock, files: [lockFile], folder, variables, inherits: INHERITS, raisesLocked } : [];
      });
      const url = indexOf(entry.index || textAt(source, "index"), origins.get(normalized(name)), roots, context);
      return {
        ...finding,
        title: `deps(pypi): bump "${name}"${group ? ` [${group}]` : ""} for "${project}" project`,
        source: {
          kind: "pypi",
          spec: { name, url, age: context.settings.age },
          versionfilter: { kind: "pep440", pattern: "*", strict: true },
          limit: [...part.bounds, ...compatibleBound(range.text)].join(", "),
        },
        edits: locks.length > 0 && range.text.startsWith("==") ? equalPins(entry, installed) : [part.edit],
        locked,
        steps: withLockRefresh(locks, context),
      };
    });
  },
});

/** A lock file holds one version for all groups, so it cannot be refreshed while their pins differ. */
function equalPins({ name, range }: Entry, all: Entry[]): Edit[] {
  return all
    .filter((other) => !other.skipped && normalized(other.name) === normalized(name) && other.range.text === range.text)
    .map((other) => movablePart(other.range))
    .flatMap((part) => ("edit" in part ? part.edit : []));
}

/** As in Updatecli, `~=1.4` stays below 2 and `~=1.4.2` below 1.5. */
function compatibleBound(range: string): string[] {
  const kept = /~=\s*(\d+(?:\.\d+)+)/.exec(range)?.[1]?.split(".").slice(0, -1) ?? [];
  return kept.length > 0 ? [`<${[...kept.slice(0, -1), Number(kept.at(-1)) + 1].join(".")}`] : [];
}

function requirementsAt(file: SourceFile, list: Node | undefined, group?: string): Entry[] {
  return itemsAt(list).flatMap((node) => {
    const whole = stringAt(file, node);
    const [, lead, name, specifiers = ""] = REQUIREMENT.exec(whole?.text ?? "") ?? [];
    if (!whole || !lead || !name) return [];
    const range = slice(whole, lead.length, lead.length + specifiers.trimEnd().length);
    // Escaped quotes are common in markers, which come after the version.
    range.escaped &&= !file.text.startsWith(lead + range.text, whole.offset);
    const isFork = /\bpython(_full)?_version\s*(<|==)/.test(whole.text) && range.text !== "";
    const skipped = specifiers.startsWith("@") ? NOT_FROM_INDEX : isFork ? "it is for older Pythons" : undefined;
    return [{ name, range, group, skipped }];
  });
}

function supportedPythons(file: SourceFile, root: Node): Entry[] {
  const range = stringAt(file, at(root, "project", "requires-python"));
  return range ? [{ name: "python", range, skipped: IS_SUPPORT }] : [];
}

function standardEntries(file: SourceFile, root: Node): Entry[] {
  const tables = [
    at(root, "project", "optional-dependencies"),
    at(root, "dependency-groups"),
    at(root, "tool", "pdm", "dev-dependencies"),
  ];
  const hatch = (at(root, "tool", "hatch", "envs")?.children ?? []).flatMap(([name, environment]) =>
    ["dependencies", "extra-dependencies"].flatMap((key) => requirementsAt(file, at(environment, key), name)),
  );
  return [
    ...requirementsAt(file, at(root, "project", "dependencies")),
    ...tables.flatMap((table) => table?.children.flatMap(([group, list]) => requirementsAt(file, list, group)) ?? []),
    ...requirementsAt(file, at(root, "tool", "uv", "dev-dependencies"), "dev"),
    ...hatch,
  ];
}

function poetryEntries(file: SourceFile, root: Node): Entry[] {
  const poetry = at(root, "tool", "poetry");
  const groups = [
    [undefined, at(poetry, "dependencies")] as const,
    ["dev", at(poetry, "dev-dependencies")] as const,
    ...(at(poetry, "group")?.children ?? []).map(([name, group]) => [name, at(group, "dependencies")] as const),
  ];
  return groups.flatMap(([group, table]) =>
    (table?.children ?? []).map(([name, node]) => {
      const range = stringAt(file, at(node, "version") ?? node) ?? { text: "", offset: node.start };
      let skipped = ["git", "path", "url"].some((key) => at(node, key)) ? NOT_FROM_INDEX : undefined;
      if (node.type === "list") skipped = "it has a range for each of several environments";
      if (name === "python") skipped = IS_SUPPORT;
      return { name, range, group, skipped, index: textAt(node, "source") };
    }),
  );
}

/** The uv workspace that the project is a member of. */
async function findWorkspace({ path }: SourceFile, context: Context) {
  const [own = ".", ...above] = foldersAround(path);
  for (const folder of above) {
    const root = await context.shared(`project ${folder}`, async () => {
      const file = await context.read(posix.join(folder, "pyproject.toml"));
      return file && parseToml(file.text);
    });
    const listed = (key: string) => itemsAt(root, "tool", "uv", "workspace", key).map(({ text }) => text);
    const patterns = [...listed("members"), ...listed("exclude").map((pattern) => `!${pattern}`)];
    if (isMember(folder, own, patterns)) return { folder, root };
  }
  return undefined;
}

async function lockFilesIn(folder: string, context: Context): Promise<string[]> {
  const paths = Object.keys(LOCKS).map((name) => posix.join(folder, name));
  const present = await Promise.all(paths.map((path) => context.exists(path)));
  return paths.filter((_, index) => present[index]);
}

function uvSourceOf(name: string, roots: (Node | undefined)[]): Node | undefined {
  const sources = roots.flatMap((root) => at(root, "tool", "uv", "sources")?.children ?? []);
  const source = sources.find(([key]) => normalized(key) === normalized(name))?.[1];
  return source?.type === "list" ? at(source, "0") : source;
}

/** The index that uv.lock has each package from. */
function lockedOrigins(path: string | undefined, context: Context): Promise<Map<string, string>> {
  return context.shared(`origins ${path}`, async () => {
    const text = (path && (await context.read(path))?.text) || "";
    const found = text.matchAll(/^name = "(.+)"\r?\nversion = .+\r?\nsource = \{ registry = "(.+)" \}/gm);
    return new Map([...found].map(([, name = "", url = ""]) => [name, url]));
  });
}

/** Undefined for PyPI. uv asks a project's extra indexes first, and PyPI may have another package of the same name. */
function indexOf(
  named: string,
  origin: string | undefined,
  roots: (Node | undefined)[],
  { settings, env }: Context,
): string | undefined {
  const listed = (...keys: string[]) => roots.flatMap((root) => itemsAt(root, "tool", ...keys));
  const [uv, poetry, pdm] = [listed("uv", "index"), listed("poetry", "source"), listed("pdm", "source")];
  const urlOf = (index: Node | undefined) => textAt(index, "url") || undefined;
  if (named) return urlOf([...uv, ...poetry].find((index) => textAt(index, "name") === named));
  const isOrigin = (index: Node) => origin && urlOf(index)?.replace(/\/$/, "") === origin.replace(/\/$/, "");
  const first =
    uv.find(isOrigin) ??
    uv.find((index) => textAt(index, "default") === "true") ??
    poetry.find((index) => /^(default|primary|)$/.test(textAt(index, "priority")) && !at(index, "secondary")) ??
    pdm.find((index) => textAt(index, "name") === "pypi");
  const own = urlOf(first) || roots.map((root) => textAt(root, "tool", "uv", "index-url")).find(Boolean);
  return settings.indexurl || own || env.UV_DEFAULT_INDEX || env.UV_INDEX_URL || env.PIP_INDEX_URL || undefined;
}
