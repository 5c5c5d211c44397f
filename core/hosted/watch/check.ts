/** Asks one watched source again, through the engine, so that it answers exactly as it would in a run. */
import { BumplineError } from "../../base/errors.ts";
import { listId } from "../../catalogs/cache/entry.ts";
import type { HttpClient, HttpResponse } from "../../clients/http/types.ts";
import { memoryJournal } from "../../engine/journal.ts";
import { createRun } from "../../engine/run.ts";
import { runStep } from "../../engine/step/index.ts";
import type { Services, StepResult } from "../../engine/types.ts";
import type { List } from "../../model/catalog.ts";
import type { Pipeline } from "../../model/pipeline.ts";
import type { Host, ListReader } from "../platform.ts";
import { hostedServices, maskerOf } from "../runtime/services.ts";
import type { WatchedSource, WatchedSources, WatchProblem } from "../store/watches.ts";
import { answerOf, digestOf, hasAgeLimit, questionOf } from "./sources.ts";
import type { createThrottle, Failure, Upstreams } from "./upstreams.ts";

const REQUEST_MS = 20_000;
const MAX_ERROR_CHARACTERS = 300;

export interface CheckContext {
  host: Host;
  /** Shared by all checks, and so are its connections. */
  http: HttpClient;
  lists: ListReader;
  now(): number;
  /** Lists must have been confirmed by or after this. */
  freshAfter: number;
  upstreams: Upstreams;
  throttle: ReturnType<typeof createThrottle>;
}

export type Check = Required<Pick<WatchedSource, "answer" | "lists">> | { problem: WatchProblem };

/** The cache gives the same array for as long as a list is unchanged. */
const itemDigests = new WeakMap<object, string>();

function digestOfList({ items, latest }: List): string {
  const digest = itemDigests.get(items) ?? digestOf(items);
  itemDigests.set(items, digest);
  return latest === undefined ? digest : digestOf([digest, latest]);
}

export async function checkSource(
  source: WatchedSource,
  { secrets, hidden }: Omit<WatchedSources, "sources">,
  { host, http, lists, now, freshAfter, upstreams, throttle }: CheckContext,
): Promise<Check> {
  const masker = maskerOf([...Object.values(secrets), ...hidden]);
  const shown = (text: string) => masker.mask(text).slice(0, MAX_ERROR_CHARACTERS);
  const report = (problem: WatchProblem) => ({
    problem: { ...problem, upstream: shown(problem.upstream), error: shown(problem.error) },
  });
  const sourceId = digestOf([questionOf(source), secrets]);
  let failure: Failure | undefined = upstreams.backingOff(sourceId);
  if (failure) return report(failure);

  const digests: Record<string, string> = {};
  // With `age`, time alone can change the answer.
  const known = source.answer === undefined || hasAgeLimit(source) ? [] : Object.entries(source.lists ?? {});
  const isUnchanged = () =>
    known.length > 0 &&
    known.length === Object.keys(digests).length &&
    known.every(([name, digest]) => digests[name] === digest);

  const readList: Services["readList"] = async (catalog, request) => {
    const id = listId(catalog);
    const read = () => lists.readFresh(catalog, { ...request, freshAfter });
    try {
      const account = digestOf([catalog.service, catalog.settings]);
      const list = await upstreams.read(
        id,
        () => throttle(catalog, () => upstreams.unlessLimited(account, read)),
        read,
      );
      digests[digestOf([catalog.subject, catalog.list])] = digestOfList(list);
      if (!isUnchanged()) return list;
    } catch (error) {
      failure = upstreams.fail(id, catalog.label, error);
      throw error;
    }
    // The source would go on to ask about the version that it picks, which is known already.
    throw new BumplineError("conflict", "no list has changed");
  };
  const services = hostedServices(host, { secrets }, masker, now, { http: withoutRetries(http), readList });
  const run = () => runSource(source, { ...services, sleep: async () => {} });
  // A source that reads no list, such as an image's digest, is itself the upstream.
  const readsNoList = source.lists !== undefined && Object.keys(source.lists).length === 0;
  const result = await (readsNoList
    ? upstreams.read(sourceId, () => throttle({ subject: "", service: source.kind }, run))
    : run());

  if (source.answer !== undefined && isUnchanged()) return { answer: source.answer, lists: digests };
  const answer = answerOf(result);
  if (answer !== undefined) return { answer: source.byTagList ? digestOf([answer, digests]) : answer, lists: digests };
  const error = result.error ?? "";
  if (Object.keys(digests).length === 0) failure ??= upstreams.fail(sourceId, source.name, error);
  return report(failure ?? { upstream: source.name, error });
}

function runSource({ kind, spec, transformers }: WatchedSource, services: Services): Promise<StepResult> {
  const place = { file: "" };
  const pipeline: Pipeline = {
    id: "watch",
    name: "watch",
    place,
    steps: [{ type: "source", id: "watched", kind, spec, transformers, reach: "network", dependsOn: [], place }],
    labels: {},
    after: [],
    scms: {},
    actions: [],
    expressions: [],
  };
  const options = { mode: "diff", commit: false, push: false } as const;
  return runStep(createRun({ pipelines: [pipeline], options, services, journal: memoryJournal() }), 0);
}

/** The engine repeats a request that failed. Here the repeat gets the same failure unsent: a later round is the retry. */
function withoutRetries(http: HttpClient): HttpClient {
  const failed = new Map<string, Promise<HttpResponse>>();
  return (request) => {
    const key = JSON.stringify([request.method, request.url, request.headers]);
    const reply = failed.get(key) ?? http({ ...request, timeoutMs: REQUEST_MS });
    const keep = () => failed.set(key, reply);
    reply.then(({ status }) => status > 401 && keep(), keep);
    return reply;
  };
}
