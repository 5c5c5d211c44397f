import * as z from "zod";
import { text } from "../../model/fields.ts";
import { age } from "../../versions/age.ts";

export const API = "https://api.adoptium.net/v3";

export const spec = z.object({
  releaseline: z
    .enum(["lts", "feature"])
    .default("lts")
    .describe("Which newest Java to take when no version is given."),
  releasetype: z.enum(["ga", "ea"]).default("ga").describe("Releases (ga) or early-access builds (ea)."),
  featureversion: z.number().int().nonnegative().optional().describe("The major version of Java, such as 21."),
  specificversion: text("One version, such as 21.0.4+7. In a condition, its source's value replaces it."),
  result: z
    .enum(["version", "installer_url", "checksum_url", "signature_url"])
    .default("version")
    .describe("What a source gives."),
  architecture: text("Default: x64."),
  operatingsystem: text("Default: linux."),
  platforms: z
    .array(z.string().regex(/^[^/]+\/[^/]+$/, "must be os/architecture"))
    .optional()
    .describe("For a condition: each os/architecture that must have the release."),
  imagetype: text("Such as jre. Default: jdk."),
  project: text("Default: jdk."),
  url: text(`The Adoptium API. Default: ${API}.`),
  age: age.optional(),
});

export type Spec = z.infer<typeof spec>;
