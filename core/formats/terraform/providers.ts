/** Where a Terraform configuration and its lock file state providers' versions. */
import { BumplineError, invalid } from "../../base/errors.ts";
import { lineEndOf } from "../../base/text/encoding.ts";
import type { Expression } from "../hcl/expression.ts";
import { type Body, parseHcl } from "../hcl/parse.ts";
import { blocksAt, entriesOf, plainString } from "../hcl/values.ts";
import { applySplices, type Splice } from "../splice.ts";
import { parseProvider, type RegistryAddress } from "./address.ts";

export const LOCK_FILE = ".terraform.lock.hcl";

export interface Requirement {
  /** The name by which the configuration knows the provider. */
  localName: string;
  /** Absent when the source is not an address. */
  address: RegistryAddress | undefined;
  /** Whether the source names no host, so that Terraform and OpenTofu each take their own. */
  isHostless: boolean;
  constraint: Splice | undefined;
  offset: number;
}

/** The entries of `required_providers`, then the `provider` blocks that have a `version`, as older files do. */
export function requirementsIn(text: string, body: Body = parseHcl(text)): Requirement[] {
  const requirement = (localName: string, source: string, version: Expression | undefined, offset: number) => ({
    localName,
    address: parseProvider(source),
    isHostless: source.split("/").length < 3,
    constraint: plainString(version),
    offset,
  });
  const declared = blocksAt(body, "terraform", "required_providers").flatMap(({ attributes }) =>
    [...attributes].map(([name, value]) => {
      const entries = entriesOf(text, value);
      return requirement(name, entries.get("source")?.text ?? name, entries.get("version") ?? value, value.start);
    }),
  );
  const inBlocks = blocksAt(body, "provider").flatMap(({ names: [, name = ""], attributes }) => {
    const version = attributes.get("version");
    if (!version) return [];
    const own = requirement(name, name, version, version.start);
    const { address, isHostless } = declared.find(({ localName }) => localName === name) ?? own;
    return [{ ...own, address, isHostless }];
  });
  return [...declared, ...inBlocks];
}

export function requires({ address, isHostless }: Requirement, provider: RegistryAddress): boolean {
  const isDefault = isHostless && provider.host === "registry.opentofu.org";
  return address?.path.join() === provider.path.join() && (isDefault || address.host === provider.host);
}

export interface LockedProvider {
  /** With its host. */
  name: string;
  version: Splice;
  constraints: Splice | undefined;
  hashes: string[];
  hashList: Expression | undefined;
}

export function lockedProviders(text: string): LockedProvider[] {
  return blocksAt(parseHcl(text), "provider").map(({ names: [, name = ""], attributes }) => {
    const version = plainString(attributes.get("version"));
    if (!version) throw invalid(`the provider "${name}" has no version`);
    const hashList = attributes.get("hashes");
    const hashes = hashList?.text.match(/(?<=")\w+:[^"\s]+(?=")/g) ?? [];
    return { name, version, constraints: plainString(attributes.get("constraints")), hashes, hashList };
  });
}

export function lockedProvider(text: string, name: string): LockedProvider {
  const found = lockedProviders(text).find((provider) => provider.name === name);
  if (!found) throw new BumplineError("not-found", `there is no provider "${name}"`);
  return found;
}

/** `constraints` is written only where the block has some. */
export function relock(text: string, old: LockedProvider, version: string, constraints: string, hashes: string[]) {
  const lineEnd = lineEndOf(text);
  const list = ["[", ...hashes.map((hash) => `    "${hash}",`), "  ]"].join(lineEnd);
  const last = Math.max(old.version.end, old.constraints?.end ?? 0) + 1;
  const added = { start: last, end: last, text: `${lineEnd}  hashes = ${list}` };
  const isSame = old.hashes.join() === hashes.join();
  return applySplices(text, [
    { ...old.version, text: version },
    ...(old.constraints ? [{ ...old.constraints, text: constraints }] : []),
    ...(isSame ? [] : [old.hashList ? { ...old.hashList, text: list } : added]),
  ]);
}
