import * as z from "zod";
import { age } from "../../versions/age.ts";
import { type VersionFilter, versionFilter } from "../../versions/filter.ts";
import { defineKind, type SourceOutcome, type StepContext } from "../kind.ts";
import { asksForLatest, choose, inVersionOrder, offers, semverByDefault } from "../remote/catalog.ts";
import { checkSought, required, sought, soughtField, text } from "../remote/fields.ts";
import { firstFound } from "../remote/first-found.ts";
import { ifFound } from "../remote/reply.ts";
import { openModule, parseProxies } from "./proxy.ts";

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
  source: (spec, context) => askProxies(spec, context, (module) => chooseIn(module, spec, context)),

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

async function chooseIn(
  module: Module,
  { module: name, age, ...spec }: Spec,
  context: StepContext,
): Promise<SourceOutcome> {
  const versionfilter = semverByDefault(spec.versionfilter);
  const listed = await module.list();
  if (listed.length === 0 && takesAny(versionfilter)) {
    // A module without tags has only the pseudo-version of its newest commit.
    const { Version, Time } = await module.latest();
    return choose({ name, versions: [Version], dateOf: () => Time }, { age }, context);
  }
  const versions = asksForLatest(versionfilter) ? releasesLast(inVersionOrder(listed)) : listed;
  return choose({ name, versions, dateOf: module.dateOf }, { versionfilter, age }, context);
}

/** Go's own `@latest` takes a prerelease only when there is no release. */
function releasesLast(versions: string[]): string[] {
  const isRelease = (version: string) => !/^[^+]*-/.test(version);
  return [...versions.filter((version) => !isRelease(version)), ...versions.filter(isRelease)];
}

function takesAny({ kind, pattern = "" }: VersionFilter): boolean {
  return kind === "latest" || (kind === "semver" && ["", "*", ">=0.0.0-0"].includes(pattern));
}
