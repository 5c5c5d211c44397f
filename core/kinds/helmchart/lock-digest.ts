import { createHash } from "node:crypto";
import * as z from "zod";

const text = z
  .string()
  .nullish()
  .transform((value) => value ?? "");

export const dependency = z.object({
  name: text,
  version: text,
  repository: text,
  condition: text,
  tags: z.array(z.string()).nullish(),
  enabled: z.string().nullish(),
  "import-values": z.array(z.union([z.string(), z.record(z.string(), z.string())])).nullish(),
  alias: text,
});

export type Dependency = z.infer<typeof dependency>;

/** Helm refuses a lock whose digest is not this hash of both lists, written as Go writes JSON. */
export function lockDigest(declared: Dependency[], locked: Dependency[]): string {
  const json = JSON.stringify([declared.map(asGoWrites), locked.map(asGoWrites)]).replace(
    /[<>&\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return `sha256:${createHash("sha256").update(json).digest("hex")}`;
}

function asGoWrites(entry: Dependency) {
  const imports = entry["import-values"]?.map((item) =>
    typeof item === "string" ? item : Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1))),
  );
  return {
    name: entry.name,
    version: entry.version || undefined,
    repository: entry.repository,
    condition: entry.condition || undefined,
    tags: entry.tags?.length ? entry.tags : undefined,
    enabled: /^(true|yes|y|on)$/i.test(entry.enabled ?? "") || undefined,
    "import-values": imports?.length ? imports : undefined,
    alias: entry.alias || undefined,
  };
}
