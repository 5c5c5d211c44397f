/** Reads and checks a manifest's `autodiscovery`. The crawlers run later, once the repository can be read. */
import type { ZodType } from "zod";
import { didYouMean } from "../../base/text/suggest.ts";
import type { Autodiscovery, CrawlerUse } from "../../model/pipeline.ts";
import { hasPlaceholder } from "../../model/placeholders.ts";
import { type Part, partAt, type Reader } from "../reader/index.ts";
import { autodiscoveryKeys } from "../schema.ts";
import type { ScmReader } from "./scms.ts";

/** The crawlers are a layer above the loader, so whoever loads manifests passes their schemas in. */
export interface CrawlerSchemas {
  names: readonly string[];
  /** Undefined when there is no such crawler. */
  settingsOf(name: string): Promise<ZodType | undefined>;
}

const NOT_SUPPORTED = /^(bazel|plugin)$|\.wasm$/;

export async function readAutodiscovery(
  part: Part,
  schemas: CrawlerSchemas | undefined,
  scmReader: ScmReader,
  reader: Reader,
): Promise<Autodiscovery | undefined> {
  const keys = part.node && reader.require(part, autodiscoveryKeys, "outside").data;
  const written = keys ? reader.byId(partAt(part, "crawlers")) : [];
  if (!keys || written.length === 0) return undefined;
  if (!schemas) return reader.reject(part, "is not available here");

  const crawlers: CrawlerUse[] = [];
  for (const crawler of written) {
    const name = crawler.id.toLowerCase();
    const schema = await schemas.settingsOf(name);
    if (schema) crawlers.push({ name, settings: reader.require(crawler, schema, "spec").value });
    else if (NOT_SUPPORTED.test(name)) reader.reject(crawler, `the crawler "${crawler.id}" is not supported`);
    else reader.warn(crawler, `unknown crawler "${crawler.id}" is ignored${didYouMean(name, schemas.names)}`);
  }

  const scmId = keys.scmid ? scmReader.resolveId(keys.scmid, partAt(part, "scmid")) : undefined;
  const actionId = keys.actionid || keys.pullrequestid;
  if (keys.pullrequestid && keys.actionid) reader.reject(part, 'cannot have both "actionid" and "pullrequestid"');
  else if (keys.pullrequestid) reader.warn(partAt(part, "pullrequestid"), 'is deprecated; write "actionid"');
  const action = scmReader.actions.find(({ id }) => id === actionId);
  if (actionId && !action && scmId !== undefined) {
    const known = scmReader.actions.map(({ id }) => id);
    const message = `there is no action "${actionId}", so no pull request is opened${didYouMean(actionId, known)}`;
    reader.warn(partAt(part, "actionid"), message);
  }
  if (hasPlaceholder(JSON.stringify([crawlers, action, scmReader.scms.get(scmId ?? "")]))) {
    reader.reject(part, "runs before any source, so neither it nor its scm and action can hold a source's value");
  }
  return {
    crawlers,
    groupBy: keys.groupby ?? "all",
    ...(scmId !== undefined && { scmId }),
    ...(action && { actionId }),
  };
}
