import * as z from "zod";
import { openModule, parseProxies } from "../../catalogs/go-module.ts";
import { ifFound, notFound } from "../../clients/http/reply.ts";
import { defineKind, type StepContext } from "../../model/kind.ts";
import { age } from "../../versions/age.ts";
import { type VersionFilter, versionFilter } from "../../versions/filter.ts";
import { asksForLatest, choose, inVersionOrder, isRelease, offers, semverByDefault } from "../remote/choose.ts";
import { checkSought, required, sought, soughtField, text } from "../remote/fields.ts";
import { firstFound } from "../remote/first-found.ts";

const spec = z.object({
  module: required("The module's path, such as golang.org/x/text."),
  proxy: text("Proxies, written as in GOPROXY. Default: that variable, else https://proxy.golang.org."),
  version: soughtField,
  versionfilter: versionFilter.optional(),
  age: age.optional(),
});

type Spec = z.infer<typeof spec>;
type Module = ReturnType<typeof openModule>;

export default defineKind({
  summary: "Finds a version of a Go module.",
  spec,
  check: (spec, usage) => checkSought("version", spec.version, usage),
  reach: () => "network",

  async source(spec, context) {
    const versionfilter = semverByDefault(spec.versionfilter);
    const { isUntagged, ...catalog } = await askProxies(spec, context, (module) => readCatalog(module, spec.module));
    if (isUntagged) {
      if (!takesAny(versionfilter)) throw notFound(`${spec.module} has no tagged version for the filter to choose`);
      return choose(catalog, { age: spec.age }, context);
    }
    const versions = asksForLatest(versionfilter) ? releasesLast(inVersionOrder(catalog.versions)) : catalog.versions;
    return choose({ ...catalog, versions }, { versionfilter, age: spec.age }, context);
  },

  async condition(spec, context) {
    const version = sought("version", spec.version, context);
    const info = await ifFound(askProxies(spec, context, (module) => module.infoOf(version)));
    const catalog = { name: spec.module, versions: info ? [version] : [], dateOf: () => info?.Time };
    return offers(catalog, version, spec.age, context);
  },
});

function askProxies<T>(spec: Spec, context: StepContext, ask: (module: Module) => Promise<T>): Promise<T> {
  const proxies = parseProxies(spec.proxy || context.env.GOPROXY || "https://proxy.golang.org");
  return firstFound(
    proxies,
    ({ url }) => ask(openModule(context.http, url, spec.module)),
    ({ optional }) => optional,
  );
}

async function readCatalog(module: Module, name: string) {
  const versions = await module.list();
  if (versions.length > 0) return { name, versions, dateOf: module.dateOf, isUntagged: false };
  // A module without tags has only the pseudo-version of its newest commit.
  const { Version, Time } = await module.latest();
  return { name, versions: [Version], dateOf: () => Time, isUntagged: true };
}

/** Go's own `@latest` takes a prerelease only when there is no release. */
function releasesLast(versions: string[]): string[] {
  return [...versions.filter((version) => !isRelease(version)), ...versions.filter(isRelease)];
}

function takesAny({ kind, pattern = "" }: VersionFilter): boolean {
  return kind === "latest" || (kind === "semver" && ["", "*", ">=0.0.0-0"].includes(pattern));
}
