/** Asks the sources of every watching pipeline again, round after round, and runs those whose answers have changed. */
import pLimit from "p-limit";
import { LATE, within } from "../base/deadline.ts";
import { hasFault } from "../base/errors.ts";
import type { Host, Platform } from "./platform.ts";
import { requestRun } from "./run/queue.ts";
import { guardedHttp } from "./runtime/services.ts";
import { readDocument, type Stored, swapDocument, updateDocument } from "./store/documents.ts";
import type { Codec } from "./store/encryption.ts";
import { watcherKey, watchKey } from "./store/keys.ts";
import { isOver } from "./store/runs.ts";
import {
  listWatches,
  openWatchCodec,
  readRound,
  roundRecord,
  sealSources,
  unsealSources,
  type WatchedSource,
  type WatchProblem,
  type WatchRecord,
  watchRecord,
} from "./store/watches.ts";
import { type Check, type CheckContext, checkSource } from "./watch/check.ts";
import { digestOf } from "./watch/sources.ts";
import { createThrottle, sharingReplies, Upstreams } from "./watch/upstreams.ts";

const PIPELINES_WRITTEN_AT_ONCE = 16;
/** Bounds the memory of a round. Most checks only wait for their list, and many share one. */
const CHECKS_AT_ONCE = 1000;
const MAX_PROBLEMS = 100;
const MAX_RETRY_MS = 86_400_000;
/** The process answers others between this many pipelines. */
const PIPELINES_PER_TURN = 100;

export interface WatcherOptions {
  intervalMs: number;
  /** For a pipeline that cannot be read or written. The round goes on with the others. */
  onError(error: unknown): void;
}

export interface RoundSummary {
  pipelines: number;
  upstreams: number;
  /** How many pipelines had a changed answer. */
  changed: number;
}

/** A check that outlasts its round is not made again: a later round takes its result. */
interface PendingCheck {
  result: Promise<Check>;
  isDone: boolean;
}

/**
 * Gives the function that makes one round. It waits for upstreams for one interval, or until the host's deadline.
 * All that a round learns is in the table before it is acted on, so a round can die at any point.
 */
export function createWatcher(platform: Platform, host: Host, { intervalMs, onError }: WatcherOptions) {
  const { table, now, lists } = platform;
  const client = guardedHttp(host.env);
  const sleep = (ms: number) => new Promise<void>((wake) => setTimeout(wake, ms));
  const throttle = createThrottle({ now, sleep });
  const limitWrites = pLimit(PIPELINES_WRITTEN_AT_ONCE);
  const limitChecks = pLimit(CHECKS_AT_ONCE);
  const checks = new Map<string, PendingCheck>();
  /** The longest that a read has waited for its turn since the last round ended. */
  let longestWaitMs = 0;

  function check(source: WatchedSource, tenant: Parameters<typeof checkSource>[1], context: CheckContext) {
    const id = digestOf([source, tenant]);
    let pending = checks.get(id);
    if (!pending) {
      const started = { result: limitChecks(checkSource, source, tenant, context), isDone: false };
      const finish = () => {
        started.isDone = true;
      };
      started.result.then(finish, finish);
      pending = started;
      checks.set(id, started);
    }
    return pending.result;
  }

  async function watch(stored: Stored<WatchRecord>, codec: Codec, context: CheckContext, timeUp: Promise<unknown>) {
    const old = stored.value;
    const { sources: before, ...tenant } = unsealSources(codec, old);
    const results = await Promise.all(before.map((source) => Promise.race([check(source, tenant, context), timeUp])));
    const outcomes = results.map((result) => (result === LATE ? undefined : (result as Check)));
    const updates = before.map((source, at) => applyCheck(source, outcomes[at], now()));
    const sources = updates.map(({ source }) => source);
    const isChanged = updates.some(({ isNew }) => isNew);
    const found = outcomes.flatMap((outcome) => (outcome && "problem" in outcome ? [outcome.problem] : []));

    const next: WatchRecord = {
      ...old,
      problems: distinct(outcomes.includes(undefined) ? [...found, ...old.problems] : found),
      ...(isChanged && { pendingRun: { since: now(), attempts: 0 } }),
      ...(JSON.stringify(sources) !== JSON.stringify(before) && {
        sealed: sealSources(codec, old.id, { ...tenant, sources }).sealed,
      }),
    };
    const isSame = JSON.stringify(next) === JSON.stringify(old);
    if (isSame && !next.pendingRun) return false;
    return limitWrites(async () => {
      // When a push or a run has written first, the next round starts from what it wrote.
      if (!isSame && !(await swapDocument(table, watchKey(old.id), stored, next))) return false;
      await requestOwedRun(platform, old.id, isChanged ? context.freshAfter : now(), intervalMs);
      return isChanged;
    });
  }

  return async function round(): Promise<RoundSummary> {
    const startedAt = now();
    const watches = await listWatches(platform, onError);
    const summary = { pipelines: watches.length, upstreams: 0, changed: 0 };
    if (watches.length === 0) return summary;
    const codec = await openWatchCodec(platform);
    if (host.deadline !== undefined && !(await takeLease(platform, host.deadline, intervalMs))) return summary;

    const problems = watches.flatMap(({ value }) => value.problems);
    const upstreams = new Upstreams(startedAt, intervalMs, problems);
    const timedThrottle: typeof throttle = (catalog, read) =>
      throttle(catalog, () => {
        longestWaitMs = Math.max(longestWaitMs, now() - startedAt);
        return read();
      });
    const http = sharingReplies(client);
    const context = { host, http, lists, now, freshAfter: startedAt, upstreams, throttle: timedThrottle };
    const finished = [...checks].filter(([, { isDone }]) => isDone).map(([id]) => id);
    let endWait = () => {};
    const ended = new Promise<void>((resolve) => {
      endWait = resolve;
    });
    const timeUp = within(host.deadline === undefined ? intervalMs : host.deadline - now(), ended).then(() => {
      // What is done by now has been handed to its pipelines.
      finished.push(...[...checks].filter(([, { isDone }]) => isDone).map(([id]) => id));
      return LATE;
    });

    const watching: Promise<unknown>[] = [];
    for (const stored of fromRandomStart(watches)) {
      const counted = watch(stored, codec, context, timeUp).then((isChanged) => isChanged && summary.changed++);
      if (watching.push(counted.catch(onError)) % PIPELINES_PER_TURN === 0) await sleep(0);
    }
    await Promise.all(watching);
    endWait();
    await timeUp;
    for (const id of finished) checks.delete(id);

    summary.upstreams = upstreams.size;
    // A round that only waited out one slow upstream lasts about an interval, and so still counts as one.
    const rounds = Math.max(1, Math.ceil(longestWaitMs / intervalMs), Math.round((now() - startedAt) / intervalMs));
    const intervalSeconds = (rounds * intervalMs) / 1000;
    longestWaitMs = 0;
    const record = { startedAt, intervalSeconds, pipelines: summary.pipelines, upstreams: summary.upstreams };
    await updateDocument(table, watcherKey("round"), roundRecord, () => record);
    return summary;
  };
}

/** `isNew` says that the pipeline must run. */
function applyCheck(source: WatchedSource, check: Check | undefined, now: number) {
  if (!check || "problem" in check) return { source, isNew: false };
  const isChanged = check.answer !== source.answer;
  const ageMs = source.byTagList?.minimumAgeMs;
  if (!ageMs) return { source: { ...source, ...check }, isNew: isChanged };
  const waiting = (source.dueAt ?? []).filter((time) => time > now);
  const isDue = waiting.length < (source.dueAt?.length ?? 0);
  const dueAt = isChanged ? [...waiting, now + ageMs] : waiting;
  return { source: { ...source, ...check, dueAt }, isNew: isChanged || isDue };
}

function distinct(problems: WatchProblem[]): WatchProblem[] {
  const keyOf = ({ backoff, upstream }: WatchProblem) => backoff?.id ?? upstream;
  const seen = new Set<string>();
  return problems.filter((problem) => !seen.has(keyOf(problem)) && seen.add(keyOf(problem))).slice(0, MAX_PROBLEMS);
}

/** A quota or a deadline that does not cover a round must not leave out the same pipelines each time. */
function fromRandomStart(watches: Stored<WatchRecord>[]): Stored<WatchRecord>[] {
  const first = Math.floor(Math.random() * watches.length);
  return [...watches.slice(first), ...watches.slice(0, first)];
}

/** False while an earlier round is under way. */
async function takeLease(platform: Platform, leasedUntil: number, intervalMs: number): Promise<boolean> {
  const last = await readRound(platform);
  if ((last?.value.leasedUntil ?? 0) > platform.now()) return false;
  const first = { startedAt: platform.now(), intervalSeconds: intervalMs / 1000, pipelines: 0, upstreams: 0 };
  return swapDocument(platform.table, watcherKey("round"), last, { ...(last?.value ?? first), leasedUntil });
}

/**
 * The request has a key, so repeating it gives the same run. If that run is over and `pendingRun` is still set, it
 * died, met an outage or could not publish; another is then started, after ever longer pauses.
 */
async function requestOwedRun(platform: Platform, id: string, freshAfter: number, intervalMs: number): Promise<void> {
  const { table, now } = platform;
  const stored = await readDocument(table, watchKey(id), watchRecord);
  const pendingRun = stored?.value.pendingRun;
  if (!pendingRun) return;
  const run = await requestRun(platform, id, { type: "watch", key: JSON.stringify(pendingRun), freshAfter }).catch(
    async (error) => {
      if (!hasFault(error, "not-found")) throw error;
    },
  );
  if (!run || !isOver(run)) return;
  const pauseMs = Math.min((2 ** pendingRun.attempts - 1) * intervalMs, MAX_RETRY_MS);
  if (now() < (run.finishedAt ?? 0) + pauseMs) return;
  const again = { ...stored.value, pendingRun: { ...pendingRun, attempts: pendingRun.attempts + 1 } };
  if (await swapDocument(table, watchKey(id), stored, again)) await requestOwedRun(platform, id, now(), Infinity);
}
