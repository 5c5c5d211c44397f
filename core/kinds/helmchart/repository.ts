import { posix } from "node:path";
import { hasFault, notFound } from "../../base/errors.ts";
import { decodeText } from "../../base/text/encoding.ts";
import { type ChartIndex, openIndex } from "../../catalogs/helm/chart-index.ts";
import { helmCatalog, versionsIn } from "../../catalogs/helm/index.ts";
import { imageCatalog } from "../../catalogs/image.ts";
import { displayUrl, isHttp } from "../../clients/http/url.ts";
import type { Login } from "../../clients/oci/credentials.ts";
import type { StepContext } from "../../model/kind.ts";
import { parseConstraint } from "../../versions/constraint.ts";
import { parseVersion } from "../../versions/semver.ts";
import { type Candidates, candidatesOf, inVersionOrder, readCandidates } from "../remote/choose.ts";
import { isOci } from "./spec.ts";

interface Chart extends Login {
  url: string;
  name: string;
}

/** The name of a chart in an OCI registry. */
export function imageOf({ url, name }: Chart): string {
  return `${url.slice("oci://".length)}/${name}`.split("/").filter(Boolean).join("/");
}

/** Undefined when the index has no such chart. `asTags` keeps a registry's own spelling of versions. */
export async function readChart(chart: Chart, context: StepContext, asTags = false): Promise<Candidates | undefined> {
  if (isOci(chart.url)) {
    const image = imageOf(chart);
    const tags = await readCandidates(image, imageCatalog({ ...chart, image }, context), context);
    // Tags cannot hold a plus, so Helm pushes it as an underscore.
    return asTags ? tags : { name: image, versions: tags.versions.map((tag) => tag.replaceAll("_", "+")) };
  }
  const found = isHttp(chart.url)
    ? await readCandidates(chart.name, helmCatalog(chart, context), context)
    : candidatesOf(chart.name, await versionsIn(await readIndex(chart.url, context), chart.name));
  return found.versions.length > 0 ? { ...found, versions: inVersionOrder(found.versions) } : undefined;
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
