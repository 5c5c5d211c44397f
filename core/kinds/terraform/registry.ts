import * as z from "zod";
import { invalid } from "../../base/errors.ts";
import { terraformCatalog } from "../../catalogs/terraform/registry.ts";
import { ifFound } from "../../clients/http/reply.ts";
import { parseModule, parseProvider, shortName } from "../../formats/terraform/address.ts";
import { text, unsupported } from "../../model/fields.ts";
import { defineKind, type StepContext } from "../../model/kind.ts";
import { versionFilter } from "../../versions/filter.ts";
import { checkSought, problemIf, sought } from "../fields.ts";
import { checkSyntax } from "../files/spec.ts";
import { asksForLatest, choose, inVersionOrder, offers, readCandidates, semverByDefault } from "../remote/choose.ts";
import { soughtField } from "../remote/fields.ts";
import { tokenFor } from "./login.ts";

const spec = z.object({
  type: z.enum(["provider", "module"]).describe("What to look up."),
  hostname: text("The registry's host. Default: registry.terraform.io."),
  namespace: text("Such as hashicorp."),
  name: text("The provider's or the module's name."),
  targetsystem: text("For a module: the system that it is for, such as aws."),
  rawstring: text("The whole address, such as hashicorp/aws, in place of its parts."),
  version: soughtField,
  versionfilter: versionFilter.optional(),
  age: unsupported("the registry protocol gives no dates"),
});

type Spec = z.infer<typeof spec>;

const PARTS = ["hostname", "namespace", "name", "targetsystem"] as const;

const writtenAddress = (spec: Spec) => spec.rawstring || PARTS.flatMap((part) => spec[part] || []).join("/");

function parseAddress(type: Spec["type"], written: string) {
  const address = type === "provider" ? parseProvider(written) : parseModule(written);
  if (address) return address;
  const example = type === "provider" ? "hashicorp/aws" : "terraform-aws-modules/vpc/aws";
  throw invalid(`"${written}" is not a ${type}'s address, such as ${example}`);
}

export default defineKind({
  summary: "Finds a version of a provider or a module in a Terraform or OpenTofu registry.",
  spec,
  check: (spec, usage) => [
    ...checkSought("version", spec.version, usage),
    ...PARTS.flatMap((part) => problemIf(spec.rawstring && spec[part], part, "cannot be used together with rawstring")),
    ...problemIf(spec.type === "provider" && spec.targetsystem, "targetsystem", "is only for modules"),
    ...problemIf(!writtenAddress(spec), "name", "is required, unless rawstring is set"),
    ...checkSyntax([spec.rawstring ? "rawstring" : "name"], writtenAddress(spec), (written) =>
      parseAddress(spec.type, written),
    ),
  ],
  reach: () => "network",

  async source(spec, context) {
    const found = await readVersions(spec, context);
    const versionfilter = semverByDefault(spec.versionfilter);
    const versions = asksForLatest(versionfilter) ? inVersionOrder(found.versions) : found.versions;
    return choose({ ...found, versions }, { versionfilter }, context);
  },

  async condition(spec, context) {
    const version = sought("version", spec.version, context);
    const found = (await ifFound(readVersions(spec, context))) ?? { name: writtenAddress(spec), versions: [] };
    return offers(found, version, undefined, context);
  },
});

async function readVersions(spec: Spec, context: StepContext) {
  const address = parseAddress(spec.type, writtenAddress(spec));
  const token = await tokenFor(address.host, context);
  return readCandidates(shortName(address), terraformCatalog({ ...address, type: spec.type, token }, context), context);
}
