import * as z from "zod";
import { credentialFields } from "../../model/github-credentials.ts";
import { age } from "../../versions/age.ts";
import { versionFilter } from "../../versions/filter.ts";
import { typeFilter } from "../../versions/type-filter.ts";
import { requiredText } from "../fields.ts";
import { soughtField } from "../remote/fields.ts";

export const spec = z.object({
  owner: requiredText("The repository's owner."),
  repository: requiredText("The repository's name."),
  ...credentialFields,
  versionfilter: versionFilter.optional(),
  typefilter: typeFilter.optional(),
  age: age.optional(),
  key: z
    .enum(["tagname", "taghash", "title", "name", "hash", ""], { error: "must be tagname, taghash or title" })
    .optional()
    .describe("What a source gives and a condition compares: tagname (the default), taghash or title."),
  tag: soughtField,
});

export type Spec = z.infer<typeof spec>;

/** `name` and `hash` are older spellings. */
export function keyOf({ key }: Spec): "tagname" | "taghash" | "title" {
  return key === "title" ? key : key === "taghash" || key === "hash" ? "taghash" : "tagname";
}

/** Tags stand in for releases only when no type was asked for. */
export function mayUseTags({ typefilter = {} }: Spec): boolean {
  return !Object.values(typefilter).some(Boolean);
}
