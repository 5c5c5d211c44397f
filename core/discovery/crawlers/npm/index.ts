import { posix } from "node:path";
import * as z from "zod";
import { json } from "../../../formats/json/parse.ts";
import type { Node } from "../../../formats/tree/node.ts";
import { flag, secret } from "../../../model/fields.ts";
import { age } from "../../../versions/age.ts";
import { parseVersion } from "../../../versions/semver.ts";
import { type CrawlContext, type Dependency, defineCrawler, type SourceFile } from "../../crawler.ts";
import { movablePart, stringAt } from "../../dependencies/requirement.ts";
import { type Located, slice } from "../../parsing/located.ts";
import { at, documentsOf, itemsAt, locatedAt } from "../../parsing/yaml.ts";
import { crawlerSettings, isNamed, namesWithVersions } from "../../settings.ts";
import { findLocks, lockRefreshFor, siblingsOf } from "./lock.ts";
import { registriesFor } from "./registry.ts";

const settings = crawlerSettings(
  {
    ignoreversionconstraints: flag("Lets an update leave the range in package.json, as from ^1.2.0 to ^2.0.0."),
    url: z.string().optional().describe("The registry. Default: that of .npmrc, else https://registry.npmjs.org."),
    registrytoken: secret("A bearer token for that registry."),
    npmrcpath: z.string().optional().describe("The file with registries and their tokens. Default: ~/.npmrc."),
    age: age.optional().describe("Limits on a release's age. Default: at least 3d; {} sets none."),
  },
  {
    packages: namesWithVersions("Packages"),
    hasversionconstraint: flag("Whether the package has a range rather than one version."),
  },
);

export type Context = CrawlContext<z.infer<typeof settings>>;

const PNPM_WORKSPACE = "pnpm-workspace.yaml";
const INSTALLED = ["dependencies", "devDependencies", "optionalDependencies"];
const PACKAGE = /^(?:@[\w.~-]+\/)?[\w][\w.~-]*$/;
const IS_LOCAL = "it is a local package";
const IS_SUPPORT = "it states what the package works with, not what is installed";

/** A package's name with what the file asks of it. */
interface Entry {
  name: string;
  value: Located;
  skipped?: string | undefined;
}

export default defineCrawler({
  settings,
  matches: (path) => ["package.json", PNPM_WORKSPACE].includes(posix.basename(path)),

  async crawl(file, context) {
    const entries = file.path.endsWith(".json") ? entriesInPackage(file) : await entriesInWorkspace(file);
    if (entries.length === 0) return [];
    const [locks, siblings, registryOf] = await Promise.all([
      findLocks(file, context),
      siblingsOf(file, context),
      registriesFor(file, context),
    ]);
    const { ignoreversionconstraints, registrytoken, npmrcpath, age = { minimum: "3d" } } = context.settings;

    return entries.map(withoutAlias).map(({ name, value, skipped }): Dependency => {
      const isRange = !parseVersion(value.text, { strict: true });
      const matchers = {
        packages: isNamed(name, value.text),
        hasversionconstraint: (wanted: unknown) => wanted === isRange,
      };
      const finding = { name, current: value.text, offset: value.offset, matchers };
      const problem = skipped ?? (siblings.has(name) ? IS_LOCAL : originOf(name, value.text)) ?? locks.problem;
      const part = problem ? { skipped: problem } : movablePart(value);
      if ("skipped" in part) return { ...finding, ...part };
      const locked = locks.versionOf?.(name, value.text);
      const staysInRange = isRange && !ignoreversionconstraints && !/^[=v]/.test(value.text);
      return {
        ...finding,
        title: `Bump "${name}" package version`,
        source: {
          kind: "npm",
          spec: { name, url: registryOf(name), registrytoken, npmrcpath, age },
          limit: [
            ...(staysInRange ? [value.text.slice(part.edit.start - value.offset, part.edit.end - value.offset)] : []),
            ...part.bounds,
          ].join(", "),
        },
        edits: [part.edit],
        locked,
        steps: lockRefreshFor(locks, name, locked, context),
      };
    });
  },
});

function entriesInPackage(file: SourceFile): Entry[] {
  const root = json.parse(file.text);
  const section = (...keys: string[]): Entry[] =>
    (at(root, ...keys)?.children ?? []).flatMap(([name, node]) => {
      const value = stringAt(file, node);
      return value ? { name, value } : [];
    });
  const overrides = [at(root, "overrides"), at(root, "resolutions"), at(root, "pnpm", "overrides")];
  const catalogs = [root, at(root, "workspaces")].flatMap((one) => [at(one, "catalog"), ...itemsAt(one, "catalogs")]);
  return [
    ...INSTALLED.flatMap((key) => section(key)),
    ...overrides.flatMap((node) => overridesIn(node, (value) => stringAt(file, value))),
    ...catalogs.flatMap((node) => overridesIn(node, (value) => stringAt(file, value))),
    ...[section("peerDependencies"), section("engines")].flat().map((entry) => ({ ...entry, skipped: IS_SUPPORT })),
    ...packageManager(stringAt(file, at(root, "packageManager"))),
  ];
}

async function entriesInWorkspace(file: SourceFile): Promise<Entry[]> {
  const [root] = await documentsOf(file);
  const sections = [at(root, "catalog"), ...itemsAt(root, "catalogs"), at(root, "overrides")];
  return sections.flatMap((node) => overridesIn(node, (value) => locatedAt(file, value)));
}

/** A key ends in the package that it is about, as in `parent>child@1` and `parent/@scope/child`. npm's can be nested. */
function overridesIn(map: Node | undefined, locate: (node: Node) => Located | undefined, parent = ""): Entry[] {
  return (map?.children ?? []).flatMap(([key, node]) => {
    const last = key.split(/>(?=[@a-z])/i).at(-1) ?? "";
    const [, name = parent, selector] = /((?:@[\w.~-]+\/)?\w[\w.~-]*)(@[^/]*)?$/.exec(last.slice(-300)) ?? [];
    if (node.type === "map") return overridesIn(node, locate, name);
    const value = locate(node);
    return value ? [{ name, value, skipped: selector && "it overrides only some versions" }] : [];
  });
}

function packageManager(field: Located | undefined): Entry[] {
  const [, name, version = "", hash] = /^(\w+)@([^+]+)(\+.*)?$/.exec(field?.text ?? "") ?? [];
  if (!field || !name) return [];
  const value = slice(field, name.length + 1, name.length + 1 + version.length);
  return [{ name, value, skipped: `corepack keeps it${hash ? " with its checksum" : ""}; run corepack up` }];
}

/** `npm:other@^1` installs `other` under the entry's name. */
function withoutAlias(entry: Entry): Entry {
  const [lead, name] = /^npm:(@?[^@]+)@/.exec(entry.value.text) ?? [];
  return lead && name ? { ...entry, name, value: slice(entry.value, lead.length) } : entry;
}

/** Why it is not looked up in a registry. */
function originOf(name: string, wanted: string): string | undefined {
  if (/^(workspace:|file:|link:|portal:|[.~]{0,2}\/)/.test(wanted)) return IS_LOCAL;
  if (/^(catalog:|\$)/.test(wanted)) return "its version is set elsewhere";
  if (/[:/]/.test(wanted)) return "it does not come from the registry";
  return PACKAGE.test(name) ? undefined : "its name is not a package's";
}
