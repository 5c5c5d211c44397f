import { posix } from "node:path";
import * as z from "zod";
import { notFound } from "../base/errors.ts";
import { decodeText } from "../base/text/encoding.ts";
import { CRATES_INDEX, cratesCatalog, indexPath, parseIndexFile } from "../catalogs/crates.ts";
import { ifFound } from "../clients/http/reply.ts";
import { secret, text } from "../model/fields.ts";
import { defineKind, type StepContext } from "../model/kind.ts";
import { age } from "../versions/age.ts";
import { versionFilter } from "../versions/filter.ts";
import { checkSought, problemIf, requiredText, sought } from "./fields.ts";
import {
  asksForLatest,
  type Candidates,
  candidatesOf,
  choose,
  chooseNamed,
  isRelease,
  offers,
  readCandidates,
} from "./remote/choose.ts";
import { soughtField } from "./remote/fields.ts";

export const cargoRegistry = z.object({
  url: text("A sparse index or a web API such as https://crates.io/api/v1/crates. Default: the index of crates.io."),
  rootdir: text("A folder that holds an index."),
  scmid: text("For the cargo crawler: the scm that holds an index. A step names it with its own scmid."),
  auth: z
    .object({
      token: secret("The registry's token."),
      headerformat: text("The Authorization header, with %s for the token. Default: Bearer %s."),
    })
    .optional()
    .describe("How to log in."),
});

const spec = z.object({
  package: requiredText("The crate's name."),
  version: soughtField,
  registry: cargoRegistry.optional().describe("Where to look. A step with an scmid reads the index in that scm."),
  indexurl: text("Older form of registry.url."),
  versionfilter: versionFilter.optional(),
  age: age.optional(),
});

type Spec = z.infer<typeof spec>;

export default defineKind({
  summary: "Finds a version of a Rust crate. Yanked versions do not count.",
  spec,
  check: (spec, usage) => [
    ...checkSought("version", spec.version, usage),
    ...problemIf(spec.registry?.rootdir && urlOf(spec), "registry.rootdir", "cannot be used together with a URL"),
  ],
  reach: (spec, { hasScm }) => (hasScm || spec.registry?.rootdir ? "files" : "network"),

  async source(spec, context) {
    const crate = await readCrate(spec, context);
    if (!asksForLatest(spec.versionfilter)) return choose(crate, spec, context);
    if (!crate.latest) throw notFound(`${spec.package} has no version that is not yanked`);
    return chooseNamed(crate, crate.latest, spec, isRelease, context);
  },

  async condition(spec, context) {
    const version = sought("version", spec.version, context);
    const crate = (await ifFound(readCrate(spec, context))) ?? { name: spec.package, versions: [] };
    return offers(crate, version, spec.age, context);
  },
});

const urlOf = ({ registry, indexurl }: Spec) => registry?.url || indexurl;

async function readCrate(spec: Spec, context: StepContext): Promise<Candidates> {
  const { package: name, registry: { rootdir, auth } = {} } = spec;
  if (context.hasScm || rootdir) return readFromIndex(name, context.hasScm ? "" : (rootdir ?? ""), context);
  const token = auth?.token?.trim();
  const authorization = token ? (auth?.headerformat || "Bearer %s").replace("%s", () => token) : undefined;
  return readCandidates(
    name,
    cratesCatalog({ url: urlOf(spec) || CRATES_INDEX, name, authorization }, context),
    context,
  );
}

async function readFromIndex(name: string, folder: string, { workspace }: StepContext): Promise<Candidates> {
  const path = posix.join(folder, ...indexPath(name));
  const bytes = await workspace.read(path);
  if (!bytes) throw notFound(`the index has no crate ${name}: ${path} does not exist`);
  const { items, latest } = parseIndexFile(decodeText(bytes, path).text, path);
  return { ...candidatesOf(name, items), latest };
}
