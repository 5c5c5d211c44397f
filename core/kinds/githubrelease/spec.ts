import * as z from "zod";
import { BumplineError, messageOf } from "../../base/errors.ts";
import { assetFinder } from "../../catalogs/github/releases.ts";
import type { Asset } from "../../catalogs/github/types.ts";
import { text } from "../../model/fields.ts";
import { checkCredentials, credentialFields } from "../../model/github-credentials.ts";
import type { SpecProblem } from "../../model/kind.ts";
import { age } from "../../versions/age.ts";
import { versionFilter } from "../../versions/filter.ts";
import { typeFilter } from "../../versions/type-filter.ts";
import { problemIf, requiredText } from "../fields.ts";
import { soughtField } from "../remote/fields.ts";

const KEYS = ["tagname", "taghash", "title", "asseturl", "assetsha256"] as const;

export const spec = z.object({
  owner: requiredText("The repository's owner."),
  repository: requiredText("The repository's name."),
  ...credentialFields,
  versionfilter: versionFilter.optional(),
  typefilter: typeFilter.optional(),
  age: age.optional(),
  asset: text("Considers only releases with a file that matches this glob, such as *linux*amd64.tar.gz."),
  key: z
    .enum([...KEYS, "name", "hash", ""], { error: `must be one of ${KEYS.join(", ")}` })
    .optional()
    .describe("What a source gives and a condition compares. Default: tagname. asseturl and assetsha256 need asset."),
  tag: soughtField,
});

export type Spec = z.infer<typeof spec>;

/** `name` and `hash` are older spellings. */
export function keyOf({ key }: Spec): (typeof KEYS)[number] {
  return key === "hash" ? "taghash" : (KEYS.find((known) => known === key) ?? "tagname");
}

export function check(spec: Spec): SpecProblem[] {
  return [
    ...checkCredentials(spec),
    ...problemIf(keyOf(spec).startsWith("asset") && !spec.asset, "key", "needs asset, to say which file"),
    ...checkAsset(spec),
  ];
}

function checkAsset({ asset }: Spec): SpecProblem[] {
  try {
    if (asset) assetFinder(asset);
    return [];
  } catch (error) {
    return [{ path: ["asset"], message: messageOf(error) }];
  }
}

/** Tags stand in for releases only when nothing that only a release has was asked for. */
export function mayUseTags({ typefilter = {}, asset }: Spec): boolean {
  return !asset && !Object.values(typefilter).some(Boolean);
}

export function noRelease({ owner, repository, asset }: Spec): BumplineError {
  const wanted = asset ? `with a file that matches "${asset}"` : "of the types that typefilter asks for";
  return new BumplineError("not-found", `${owner}/${repository} has no release ${wanted}`);
}

/** A file's SHA-256 in hex, as checksum files and lock files hold it. */
export function sha256Of({ digest }: Asset): string | undefined {
  return /^sha256:([\da-f]{64})$/.exec(digest ?? "")?.[1];
}
