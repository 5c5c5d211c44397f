/** A policy is a set of manifests and values, published as an OCI artifact with one layer for each file. */
import { posix } from "node:path";
import pLimit from "p-limit";
import { invalid, notFound } from "../../base/errors.ts";
import type { ClientContext } from "../../clients/context.ts";
import { type Layer, readLayer } from "../../clients/oci/layers.ts";
import { readManifest } from "../../clients/oci/manifests.ts";
import { parseReference } from "../../clients/oci/reference.ts";
import { openRegistry, type Registry } from "../../clients/oci/registry.ts";
import { listTags } from "../../clients/oci/tags.ts";
import type { InputFile, ManifestFile, Problem } from "../../model/pipeline.ts";
import { compareVersions, parseVersion } from "../../versions/semver.ts";
import { filesInMemory, findManifests, isPartial } from "../find.ts";
import { NO_SOPS } from "../unsupported.ts";

const LAYER_TYPE = /^application\/io\.updatecli\.policy\.(manifest|value|secret)\.alpha$/;
const TITLE = "org.opencontainers.image.title";
const MAX_LAYERS = 500;
const MAX_BYTES = 16 * 1024 * 1024;
const LAYERS_AT_ONCE = 8;

export interface Policy {
  /** Each path starts with the policy's name, without its version. */
  manifests: ManifestFile[];
  values: InputFile[];
  problems: Problem[];
}

/** Pulls `host/name[:tag][@digest]` into memory. Without a tag, or with `latest`, it takes the highest version. */
export async function pullPolicy(written: string, context: ClientContext, plainHttp = false): Promise<Policy> {
  const [, name = "", version] = /^([^/]+\/[^:@]+)([:@].*)?$/s.exec(written) ?? [];
  if (!/^([^/]*[.:][^/]*|localhost)\//.test(name)) {
    throw invalid("a policy's name starts with its registry, as in ghcr.io/owner/policy:1.0.0");
  }
  const registry = await openRegistry(name, {}, context, { plainHttp });
  const asked = version === undefined ? "latest" : parseReference(version);
  const reference = asked === "latest" ? await highestVersion(registry) : asked;
  const manifest = await readManifest(registry, reference);
  if (!manifest) throw notFound(`the registry has no ${name} at ${reference}`);
  const layers = manifest.layers ?? [];
  if (!layers.some(({ mediaType }) => LAYER_TYPE.test(mediaType))) throw invalid("this is not an Updatecli policy");

  const problems: Problem[] = [];
  const wanted = layers.flatMap((layer) => {
    const [, type] = LAYER_TYPE.exec(layer.mediaType) ?? [];
    const title = layer.annotations?.[TITLE];
    if (type === "secret") throw invalid(NO_SOPS);
    if (type && title) return { type, layer, path: `${name}/${checkedPath(title)}` };
    const why = type ? "without a title" : `of the type ${JSON.stringify(layer.mediaType)}`;
    problems.push({ file: name, severity: "warning", message: `a layer ${why} is passed over` });
    return [];
  });
  checkSize(wanted.map(({ layer }) => layer));

  const files = await pLimit(LAYERS_AT_ONCE).map(wanted, async ({ type, layer, path }) => {
    return { type, path, bytes: await readLayer(registry, layer) };
  });
  const ofType = (type: string) =>
    files.flatMap(({ path, bytes, ...file }) => (file.type === type ? { path, bytes } : []));
  const paths = ofType("manifest").flatMap(({ path }) => (isPartial(path) ? [] : path));
  const found = paths.length > 0 ? await findManifests(paths, filesInMemory(ofType("manifest"))) : undefined;
  return {
    manifests: found?.manifests ?? [],
    values: ofType("value"),
    problems: [...problems, ...(found?.problems ?? [])],
  };
}

/** Prereleases count, as in Updatecli. */
async function highestVersion(registry: Registry): Promise<string> {
  const versions = (await listTags(registry)).tags.flatMap((tag) => {
    const version = parseVersion(tag);
    return version ? { tag, version } : [];
  });
  const highest = versions.sort((a, b) => compareVersions(a.version, b.version)).at(-1);
  if (!highest) throw notFound(`no tag of ${registry.name} is a semantic version, so name the one to use`);
  return highest.tag;
}

function checkedPath(title: string): string {
  const path = posix.normalize(title.replaceAll("\\", "/"));
  if (/^(\/|[a-z]:|\.\.?(\/|$))|\p{Cc}/iu.test(path)) {
    throw invalid(`the path ${JSON.stringify(title)} of a layer leaves the policy's folder`);
  }
  return path;
}

function checkSize(layers: Layer[]): void {
  if (layers.length > MAX_LAYERS) throw invalid(`it has more files than the limit of ${MAX_LAYERS}`);
  const size = layers.reduce((sum, { size }) => sum + size, 0);
  if (size > MAX_BYTES) throw invalid(`its files are larger than the limit of ${MAX_BYTES / 2 ** 20} MiB`);
}
