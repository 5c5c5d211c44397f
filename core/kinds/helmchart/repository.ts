import { posix } from "node:path";
import { hasFault } from "../../base/errors.ts";
import { decodeText } from "../../base/text/encoding.ts";
import { type ChartIndex, openIndex } from "../../catalogs/helm/chart-index.ts";
import { bearer, joinUrl, notFound, textOf } from "../../clients/http/reply.ts";
import { basicAuth, displayUrl } from "../../clients/http/url.ts";
import type { Login } from "../../clients/oci/credentials.ts";
import { openRegistry, type Registry } from "../../clients/oci/registry.ts";
import { listTags } from "../../clients/oci/tags.ts";
import type { StepContext } from "../../model/kind.ts";
import { parseConstraint } from "../../versions/constraint.ts";
import { parseVersion } from "../../versions/semver.ts";
import { type Catalog, inVersionOrder } from "../remote/choose.ts";
import { isOci, isWeb } from "./spec.ts";

interface Chart extends Login {
  url: string;
  name: string;
}

export function registryOf(chart: Chart, context: StepContext): Promise<Registry> {
  const parts = `${chart.url.slice("oci://".length)}/${chart.name}`.split("/");
  return openRegistry(parts.filter(Boolean).join("/"), chart, context);
}

/** Undefined when the index has no such chart. `asTags` keeps a registry's own spelling of versions. */
export async function readChart(chart: Chart, context: StepContext, asTags = false): Promise<Catalog | undefined> {
  if (isOci(chart.url)) {
    const registry = await registryOf(chart, context);
    const tags = await listTags(registry);
    // Tags cannot hold a plus, so Helm pushes it as an underscore.
    return { name: registry.name, versions: asTags ? tags : tags.map((tag) => tag.replaceAll("_", "+")) };
  }
  const index = await (isWeb(chart.url) ? fetchIndex(chart, context) : readIndex(chart.url, context));
  const entries = await index(chart.name);
  if (!entries) return undefined;
  // Indexes list the newest first.
  const dates = new Map(entries.toReversed().flatMap(({ version, created }) => (version ? [[version, created]] : [])));
  return { name: chart.name, versions: inVersionOrder([...dates.keys()]), dateOf: (version) => dates.get(version) };
}

function fetchIndex({ url: base, username, password, token }: Chart, context: StepContext): Promise<ChartIndex> {
  const url = displayUrl(base).endsWith("index.yaml") ? base : joinUrl(base, "index.yaml");
  const headers = username && password ? { authorization: basicAuth(username, password) } : bearer(token);
  const read = async () => openIndex(textOf(await context.http({ url, headers })), url);
  return context.shared(`helm index ${url} ${headers.authorization}`, read);
}

async function readIndex(url: string, { workspace }: StepContext): Promise<ChartIndex> {
  const given = url.replace(/^file:\/\//, "");
  const path = posix.basename(given) === "index.yaml" ? given : posix.join(given, "index.yaml");
  const bytes = await workspace.read(path);
  if (!bytes) throw notFound(`${displayUrl(path)} does not exist`);
  return openIndex(decodeText(bytes, path).text, path);
}

/** `versions` are lowest first. Text that is no constraint matches nothing. */
export function highestWithin(range: string, versions: readonly string[]): string | undefined {
  try {
    const constraint = parseConstraint(range);
    return versions.findLast((name) => {
      const version = parseVersion(name);
      return version && constraint.test(version);
    });
  } catch (error) {
    if (hasFault(error, "invalid")) return undefined;
    throw error;
  }
}
