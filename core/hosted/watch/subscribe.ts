/** Keeps a pipeline's watch in step with its manifests: at each push, and at the end of each run. */
import { within } from "../../base/deadline.ts";
import { hasFault } from "../../base/errors.ts";
import type { Host, Platform, Storage } from "../platform.ts";
import { guardedHttp } from "../runtime/services.ts";
import { updateDocument } from "../store/documents.ts";
import type { Codec } from "../store/encryption.ts";
import { watchKey } from "../store/keys.ts";
import { findPipeline, type PipelineRecord } from "../store/pipelines.ts";
import {
  ensureWatchCodec,
  findWatch,
  openWatchCodec,
  sealSources,
  unsealSources,
  type WatchedSource,
  type WatchRecord,
  watchRecord,
} from "../store/watches.ts";
import { checkSource } from "./check.ts";
import { answerOf, questionOf, type SourceOrigin, watchableSources } from "./sources.ts";
import { createThrottle, Upstreams } from "./upstreams.ts";

/** A push has 30 seconds in all, and may have spent 20 on loading. */
const BASELINE_MS = 5000;

type Origin = SourceOrigin & { secrets: Record<string, string> };

function sourcesOf(codec: Codec, watch: WatchRecord | undefined): Map<string, WatchedSource> {
  try {
    return new Map((watch ? unsealSources(codec, watch).sources : []).map((source) => [questionOf(source), source]));
  } catch (error) {
    // It was encrypted with a key that has been lost, and is now replaced.
    if (hasFault(error, "bad-reply")) return new Map();
    throw error;
  }
}

/**
 * Notes what each new source answers now, so that a push starts no run and misses no later release.
 * A source that gives no answer in time starts a run once it does. A first run is due where sources are
 * discovered, or named by other sources, since only a run finds those.
 */
export async function subscribe(
  storage: Platform,
  pipeline: PipelineRecord,
  origin: Origin,
  host: Host,
): Promise<void> {
  const { id, incarnation, definition } = pipeline;
  const { now, lists } = storage;
  const codec = await ensureWatchCodec(storage);
  const { found, isComplete } = await watchableSources(origin);
  const tenant = { secrets: origin.secrets, hidden: origin.masker.secrets() };
  const ownOf = (watch?: WatchRecord) => (watch?.incarnation === incarnation ? watch : undefined);

  const known = sourcesOf(codec, ownOf(await findWatch(storage, id)));
  const context = {
    host,
    lists,
    now,
    http: guardedHttp(host.env),
    freshAfter: now(),
    upstreams: new Upstreams(now(), BASELINE_MS),
    throttle: createThrottle({ now, sleep: (ms) => new Promise((wake) => setTimeout(wake, ms)) }),
  };
  const baselines = new Map<string, WatchedSource>();
  const checks = [...found].map(async ([question, { source }]) => {
    const check = known.has(question) ? undefined : await checkSource(source, tenant, context);
    const ageMs = source.byTagList?.minimumAgeMs;
    if (check && "answer" in check)
      baselines.set(question, { ...source, ...check, dueAt: ageMs ? [now() + ageMs] : [] });
  });
  await within(BASELINE_MS, Promise.all(checks));

  await updateDocument(storage.table, watchKey(id), watchRecord, async (stored) => {
    // A later push writes its own.
    if ((await findPipeline(storage, id))?.definition !== definition) return undefined;
    const old = sourcesOf(codec, ownOf(stored));
    const sources = [...found].map(([question, { source }]) => ({
      ...(old.get(question) ?? baselines.get(question)),
      ...source,
    }));
    const needsRun =
      !isComplete || origin.runs.some(({ pipeline }) => pipeline.autodiscovery) || ownOf(stored)?.pendingRun;
    const pendingRun = needsRun ? { since: now(), attempts: 0 } : undefined;
    return { id, incarnation, definition, ...sealSources(codec, id, { ...tenant, sources }), pendingRun, problems: [] };
  });
}

/** Makes the next round start a run, if the pipeline watches. */
export async function oweRun({ table, now }: Storage, pipelineId: string): Promise<void> {
  await updateDocument(table, watchKey(pipelineId), watchRecord, (watch) =>
    watch && !watch.pendingRun ? { ...watch, pendingRun: { since: now(), attempts: 0 } } : undefined,
  );
}

export interface WatchedRun {
  pipelineId: string;
  /** The pipeline's `definition` that the run loaded. */
  definition: string;
  startedAt: number;
  /** Whether every manifest was loaded. */
  isLoaded: boolean;
  /** False when publishing failed, or a step met a server that was down. Another run is then due. */
  isDone: boolean;
}

/** Takes over the sources that a run had, discovered ones too, with the answers that it acted on. Can be repeated. */
export async function recordAnswers(storage: Storage, run: WatchedRun, origin: Origin): Promise<void> {
  const codec = await openWatchCodec(storage);
  const { found, isComplete } = await watchableSources(origin);
  await updateDocument(storage.table, watchKey(run.pipelineId), watchRecord, (watch) => {
    // The watcher may have seen a change since this run began; the run that it asked for will record newer answers.
    if (watch?.definition !== run.definition || (watch.pendingRun?.since ?? 0) > run.startedAt) return undefined;
    const old = sourcesOf(codec, watch);
    const sources = new Map(isComplete && run.isLoaded ? [] : old);
    for (const [question, { source, result }] of found) {
      const known = old.get(question);
      const answer = result ? answerOf(result) : known?.answer;
      sources.set(question, known && known.answer === answer ? known : { ...source, answer });
    }
    const isSame = JSON.stringify([...sources]) === JSON.stringify([...old]);
    const pending = watch.pendingRun ?? (isSame ? undefined : { since: storage.now(), attempts: 0 });
    const pendingRun = run.isDone ? undefined : pending;
    if (isSame && pendingRun === watch.pendingRun) return undefined;
    const watched = { secrets: origin.secrets, hidden: origin.masker.secrets(), sources: [...sources.values()] };
    return { ...watch, ...sealSources(codec, watch.id, watched), pendingRun };
  });
}
