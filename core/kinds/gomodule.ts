import * as z from "zod";
import { notFound } from "../base/errors.ts";
import { GO_PROXY, goModuleCatalog, parseProxies, readGoVersion } from "../catalogs/go-module.ts";
import { ifFound } from "../clients/http/reply.ts";
import { text } from "../model/fields.ts";
import { defineKind, type StepContext } from "../model/kind.ts";
import { age } from "../versions/age.ts";
import { type VersionFilter, versionFilter } from "../versions/filter.ts";
import { checkSought, requiredText, sought } from "./fields.ts";
import {
  asksForLatest,
  candidatesOf,
  choose,
  inVersionOrder,
  isRelease,
  offers,
  readCandidates,
  semverByDefault,
} from "./remote/choose.ts";
import { soughtField } from "./remote/fields.ts";
import { firstFound } from "./remote/first-found.ts";

const spec = z.object({
  module: requiredText("The module's path, such as golang.org/x/text."),
  proxy: text("Proxies, written as in GOPROXY. Default: that variable, else https://proxy.golang.org."),
  version: soughtField,
  versionfilter: versionFilter.optional(),
  age: age.optional(),
});

type Spec = z.infer<typeof spec>;

export default defineKind({
  summary: "Finds a version of a Go module.",
  spec,
  check: (spec, usage) => checkSought("version", spec.version, usage),
  reach: () => "network",

  async source(spec, context) {
    const versionfilter = semverByDefault(spec.versionfilter);
    const { module } = spec;
    const found = await askProxies(spec, context, (url) =>
      readCandidates(module, goModuleCatalog({ url, module }, context), context),
    );
    const isUntagged = found.latest !== undefined;
    if (isUntagged) {
      if (!takesAny(versionfilter)) throw notFound(`${spec.module} has no tagged version for the filter to choose`);
      return choose(found, { age: spec.age }, context);
    }
    const versions = asksForLatest(versionfilter) ? releasesLast(inVersionOrder(found.versions)) : found.versions;
    return choose({ ...found, versions }, { versionfilter, age: spec.age }, context);
  },

  async condition(spec, context) {
    const version = sought("version", spec.version, context);
    const { module } = spec;
    const item = await ifFound(askProxies(spec, context, (url) => readGoVersion({ url, module }, version, context)));
    return offers(candidatesOf(module, item ? [item] : []), version, spec.age, context);
  },
});

function askProxies<T>(spec: Spec, { env }: StepContext, ask: (url: string) => Promise<T>): Promise<T> {
  return firstFound(
    parseProxies(spec.proxy || env.GOPROXY || GO_PROXY),
    ({ url }) => ask(url),
    ({ optional }) => optional,
  );
}

/** Go's own `@latest` takes a prerelease only when there is no release. */
function releasesLast(versions: string[]): string[] {
  return [...versions.filter((version) => !isRelease(version)), ...versions.filter(isRelease)];
}

function takesAny({ kind, pattern = "" }: VersionFilter): boolean {
  return kind === "latest" || (kind === "semver" && ["", "*", ">=0.0.0-0"].includes(pattern));
}
