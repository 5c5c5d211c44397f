import * as z from "zod";
import type { Answer } from "../../core/lookup/answer.ts";

const explanation = z
  .object({
    runnersUp: z.array(z.object({ tag: z.string(), version: z.string() })).describe("The next best, in order."),
    leftOut: z.array(z.object({ reason: z.string(), count: z.int(), examples: z.array(z.string()) })),
  })
  .meta({ id: "Explanation" });

const asset = z
  .object({
    name: z.string(),
    url: z.string(),
    size: z.int().describe("In bytes."),
    digest: z.string().nullable().describe("Such as sha256:…. Null when GitHub has none."),
  })
  .meta({ id: "Asset" });

export const answerSchema = z
  .object({
    repository: z.string().describe("OWNER/REPO, or a package's TYPE:NAME."),
    tag: z.string(),
    version: z.string().describe("The version in the tag, without its prefix."),
    sha: z
      .string()
      .nullable()
      .describe("The tag's commit. Null for a package, and for a release whose tag does not exist yet."),
    fetchedAt: z.iso.datetime().describe("When the upstream last confirmed the list."),
    stale: z.boolean().describe("The list is past its lifetime and could not be refreshed."),
    hint: z.string().optional().describe("Says when the answer may not be the one that was wanted."),
    prerelease: z.boolean().optional().describe("For a release: whether GitHub flags it as a prerelease."),
    assets: z.array(asset).optional().describe("With asset: the release's files that match it."),
    explanation: explanation.optional(),
  })
  .meta({ id: "Latest" }) satisfies z.ZodType<Answer>;

export const problemSchema = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string(),
    parameter: z.string().optional().describe("The parameter that is wrong."),
    explanation: explanation.optional(),
  })
  .meta({ id: "Problem" });

const badgeText = { label: z.string(), message: z.string(), color: z.string(), labelColor: z.string().optional() };

export const endpointBadgeSchema = z
  .object({
    schemaVersion: z.literal(1),
    ...badgeText,
    isError: z.boolean().optional(),
    style: z.string().optional(),
    namedLogo: z.string().optional(),
    logoSvg: z.string().optional(),
    logoColor: z.string().optional(),
    cacheSeconds: z.int().optional(),
  })
  .meta({ id: "EndpointBadge" });

export const shieldsBadgeSchema = z
  .object({ ...badgeText, link: z.array(z.string()), name: z.string(), value: z.string() })
  .meta({ id: "ShieldsBadge" });

export const healthSchema = z.object({ status: z.literal("ok") });
