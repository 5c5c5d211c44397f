/** Turns a Terraform module's source into a dependency: one from a registry, or a git repository at a tag. */

import { parseModule, type RegistryAddress, shortName } from "../../../formats/terraform/address.ts";
import { isPin, parseComparators, upperBound } from "../../../formats/terraform/constraint.ts";
import { flag } from "../../../model/fields.ts";
import type { Dependency, Finding, VersionSource } from "../../crawler.ts";
import { gitRefDependency } from "../../dependencies/git-ref.ts";
import {
  editOf,
  hasVariable,
  IS_ESCAPED,
  IS_VARIABLE,
  joined,
  type Located,
  slice,
  slicePieces,
} from "../../parsing/located.ts";
import { meetsConstraint } from "../../settings.ts";

export const trustmodules = flag(
  "Takes it that remote modules work with any version of a provider, so .terraform.lock.hcl holds back neither.",
);

export function registrySource(type: "provider" | "module", address: RegistryAddress): VersionSource {
  return { kind: "terraform/registry", spec: { type, rawstring: shortName(address) } };
}

/** Moves a constraint's pin, or else its lower bound, and stays within its other comparators. */
export function constraintUpdate(constraint: Located, source: VersionSource, title: string) {
  if (constraint.text === "") return { skipped: "it takes any version" };
  if (hasVariable(constraint.text)) return { skipped: IS_VARIABLE };
  const comparators = parseComparators(constraint.text);
  const moving = comparators?.find(isPin) ?? comparators?.find(({ operator }) => operator === ">=");
  if (!comparators || !moving) return { skipped: `"${constraint.text}" is no range that can be moved` };
  if (constraint.escaped) return { skipped: IS_ESCAPED };
  const limit = comparators.flatMap((one) => (one !== moving && upperBound(one)) || []).join(", ");
  // An exact version is written whole: 5.1 means 5.1.0, not the newest 5.1.
  const edit = editOf(slice(constraint, moving.start, moving.end), moving.operator === "=" ? {} : { form: "range" });
  return { title, source: { ...source, limit }, edits: [edit] };
}

export interface ModuleOptions {
  /** Takes the module as Updatecli names it. */
  title(module: string): string;
  /** The `version` attribute beside the source. */
  version?: Located | undefined;
  login?: { username?: string | undefined; password?: string | undefined };
}

const GIT = /^(?:git::|(?=git@|github\.com\/|bitbucket\.org\/|[^?]*\.git(?:[/?]|$)))((?:\w+:\/\/)?(?:[^/?]|\/(?!\/))+)/;

/** `source` may be put together from several places. A folder is no dependency. */
export function moduleDependency(source: Located[], options: ModuleOptions): Dependency[] {
  const text = joined(source);
  const [{ offset } = { offset: 0 }] = source;
  const parameter = (name: string) => {
    const found = new RegExp(`(?<=[?&]${name}=)[^&]+?(?=&|//|$)`).exec(text);
    return found ? slicePieces(source, found.index, found.index + found[0].length) : [];
  };
  const inRegistry = parseModule(text.replace(/^tfr:\/\/\/?/, "").replace(/\?.*/s, ""));
  const [, written] = inRegistry ? [] : (GIT.exec(text) ?? []);
  const name = inRegistry ? shortName(inRegistry) : written?.replace(/^\w+:\/\/([^/@]*@)?|^git@/, "");
  if (!name) return [];

  const pieces = options.version && inRegistry ? [options.version] : parameter(inRegistry ? "version" : "ref");
  const [version = { text: "", offset }] = pieces;
  const current = joined(pieces);
  const matchers = { modules: matchesModule([text, name], inRegistry, current) };
  const finding: Finding = { name, current, offset: version.offset, matchers };
  if (pieces.length > 1 && !(pieces.length === 2 && version.text === "v")) {
    return [{ ...finding, skipped: "its version is put together from several places" }];
  }
  const title = options.title(name);
  if (inRegistry) return [{ ...finding, ...constraintUpdate(version, registrySource("module", inRegistry), title) }];

  const url = /^(\w+:\/\/|[\w.-]+@)/.test(written ?? "") ? (written ?? "") : `https://${written}`;
  const holder = pieces.at(-1) ?? version;
  const found = gitRefDependency(url, { ...holder, text: current }, title, matchers);
  if (current === "") return [{ ...finding, name: found.name, skipped: "it names no tag" }];
  if ("skipped" in found || !found.source) return [found];
  const edit = editOf(holder, holder === version ? {} : { trimprefix: "v" });
  const withLogin = options.login && { ...found.source, kind: "gittag", spec: { url, ...options.login } };
  return [{ ...found, source: withLogin ?? found.source, edits: [edit] }];
}

/** A rule names a module by the start of its source, or for a registry by whole parts, as in `tfr:///namespace`. */
function matchesModule(spellings: string[], address: RegistryAddress | undefined, version: string) {
  const isMeant = (rule: string) => {
    if (!rule.startsWith("tfr://")) return spellings.some((spelling) => spelling.startsWith(rule));
    const parts = rule.slice("tfr://".length).split("/").filter(Boolean);
    const own = address && (parts[0]?.includes(".") ? [address.host, ...address.path] : address.path);
    return own !== undefined && parts.every((part, index) => part === own[index]);
  };
  return (wanted: unknown) =>
    Object.entries(wanted as Record<string, string>).some(
      ([rule, constraint]) => isMeant(rule) && meetsConstraint(version, constraint),
    );
}
