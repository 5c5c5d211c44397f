/** Reading what is stored of a pipeline. `register.ts` writes it. */
import { createHash } from "node:crypto";
import * as z from "zod";
import { BumplineError } from "../../base/errors.ts";
import type { Storage } from "../platform.ts";
import { damaged, decodeDocument, readDocument } from "./documents.ts";
import type { Codec } from "./encryption.ts";
import { PIPELINES_PARTITION, pipelineKey, secretName } from "./keys.ts";
import type { Page } from "./runs.ts";

export const pipelineRecord = z.object({
  id: z.string(),
  /** Random, and new each time a pipeline of this id is created. It names the encryption key and the history. */
  incarnation: z.string(),
  mode: z.enum(["diff", "apply"]),
  /** The home repository, as `owner/name`. */
  repository: z.string().optional(),
  branch: z.string().optional(),
  schedule: z.object({ expression: z.string(), timezone: z.string(), since: z.number() }).optional(),
  /** Whether the watcher runs it when a source's answer changes. */
  watch: z.boolean().optional(),
  /** Names only. */
  secrets: z.array(z.string()),
  /** The key of the blob that holds the `Definition`. */
  definition: z.string(),
  /** The repositories whose webhook starts a run. A name can come from a secret, so it is masked, and events are matched by its digest. */
  watches: z.array(z.object({ name: z.string(), digest: z.string() })),
  createdAt: z.number(),
  updatedAt: z.number(),
});

export type PipelineRecord = z.infer<typeof pipelineRecord>;

export const repositoryDigest = (name: string) =>
  createHash("sha256").update(name.toLowerCase()).digest("base64url").slice(0, 22);

/** An uploaded file, or a path that is read from the home repository at each run. */
export type Source = string | { path: string; content: string };

export interface Definition {
  /** None: the home repository's `updatecli.yaml` and `updatecli.d`. */
  manifests: Source[];
  /** Weakest first. */
  values: Source[];
  /** The path of a compose file. The uploads are then the files that it names; with none, the home repository has them. */
  compose?: string;
}

export async function findPipeline({ table }: Storage, id: string): Promise<PipelineRecord | undefined> {
  return (await readDocument(table, pipelineKey(id), pipelineRecord))?.value;
}

export async function getPipeline(storage: Storage, id: string): Promise<PipelineRecord> {
  const pipeline = await findPipeline(storage, id);
  if (!pipeline) throw new BumplineError("not-found", `there is no pipeline "${id}"`);
  return pipeline;
}

/** In order of id. Without a page, all of them. */
export async function listPipelines(
  { table }: Storage,
  page?: Page,
): Promise<{ pipelines: PipelineRecord[]; next?: string }> {
  const items = await table.query(PIPELINES_PARTITION, page && { after: page.after, limit: page.limit + 1 });
  const pipelines = items.slice(0, page?.limit).map((item) => decodeDocument(item, pipelineRecord).value);
  return { pipelines, next: items.length > pipelines.length ? pipelines.at(-1)?.id : undefined };
}

/** Gives the record too: a push can replace both between the two reads. */
export async function readDefinition(
  storage: Storage,
  pipeline: PipelineRecord,
  codec: Codec,
): Promise<{ pipeline: PipelineRecord; definition: Definition }> {
  const bytes = await storage.blobs.get(pipeline.definition);
  if (bytes) return { pipeline, definition: codec.decode(pipeline.definition, bytes) };
  const current = await getPipeline(storage, pipeline.id);
  if (current.definition === pipeline.definition) throw damaged(`the definition of the pipeline "${pipeline.id}"`);
  return readDefinition(storage, current, codec);
}

export async function readSecrets({ secrets }: Storage, id: string, names: string[]): Promise<Record<string, string>> {
  const found: [string, string][] = [];
  // One at a time: SSM throttles bursts.
  for (const name of names) {
    const value = await secrets.get(secretName(id, name));
    if (value !== undefined) found.push([name, value]);
  }
  return Object.fromEntries(found);
}
