/**
 * Rounds of the watcher over 10,000 pipelines and 1,000 upstreams, on the embedded DynamoDB with no cache before it,
 * so that the calls are those that AWS would bill. Runs are requested, and not executed.
 */
import pLimit from "p-limit";
import { ListCache } from "../../core/catalogs/cache/index.ts";
import { pipelineInput } from "../../core/hosted/input.ts";
import { savePipeline } from "../../core/hosted/register.ts";
import { createHost } from "../../core/hosted/runtime/host.ts";
import { swapDocument } from "../../core/hosted/store/documents.ts";
import { pipelineKey, watchKey } from "../../core/hosted/store/keys.ts";
import {
  findWatch,
  listWatches,
  openWatchCodec,
  readRound,
  sealSources,
  unsealSources,
} from "../../core/hosted/store/watches.ts";
import { createThrottle } from "../../core/hosted/watch/upstreams.ts";
import { createWatcher } from "../../core/hosted/watcher.ts";
import { openEmbeddedStore } from "../../functions/local/embedded-store.ts";
import { ownedTable } from "../../functions/local/owned-table.ts";
import { serve } from "../stand-ins/serve.ts";
import { timed } from "./measure.ts";

const [UPSTREAMS, PIPELINES_EACH, RELEASING] = [1000, 10, 20];
const INTERVAL_SECONDS = 300;
const ROUNDS_A_MONTH = (30 * 86_400) / INTERVAL_SECONDS;
/** In US dollars, for us-east-1: on-demand request units, and a second of 1 GB on Arm. */
const PRICES = { read: 0.125e-6, write: 0.625e-6, second: 13.3334e-6 };

/** Only the list of releases: a thousand real repositories would take minutes to make. */
function startReleases(counts) {
  const answer = ({ path, headers }) => {
    const count = counts[/tool-(\d+)\/releases$/.exec(path)[1]];
    if (headers["if-none-match"] === `"${count}"`) return { status: 304 };
    const json = Array.from({ length: count }, (_, at) => {
      const [name, date] = [`v1.${count - at}.0`, new Date(Date.UTC(2024, 0, count - at)).toISOString()];
      return { id: at, tag_name: name, name, draft: false, prerelease: false, created_at: date, published_at: date };
    });
    return { headers: { etag: `"${count}"` }, json };
  };
  return serve(answer, { latencyMs: 50 });
}

/** Counts DynamoDB's units: 4 KB a consistent read, and 1 KB a write. */
function metered(table, units) {
  const sizeOf = (item = {}) =>
    Object.entries(item).reduce((sum, [name, value]) => sum + name.length + (value?.length ?? 8), 0);
  const count = (kind, size, items) => {
    units[kind] += Math.max(1, Math.ceil(items.reduce((sum, item) => sum + sizeOf(item), 0) / size));
    return items;
  };
  return {
    get: async (key) => count("read", 4096, [await table.get(key)])[0],
    query: async (pk, query) => count("read", 4096, await table.query(pk, query)),
    put: (item, condition) => count("write", 1024, [item]) && table.put(item, condition),
    delete: (key, condition) => count("write", 1024, []) && table.delete(key, condition),
  };
}

function inMemory(map = new Map()) {
  return {
    get: async (name) => map.get(name),
    put: async (name, value) => void map.set(name, value),
    delete: async (name) => void map.delete(name),
  };
}

/** One pipeline is pushed for each upstream. Its copies have a secret of their own, so that none shares a check. */
async function addPipelines(platform, host, at) {
  const spec = { owner: "acme", repository: `tool-${at}`, versionfilter: { kind: "semver" } };
  const manifests = { "a.yaml": JSON.stringify({ sources: { latest: { kind: "githubrelease", spec } } }) };
  const input = pipelineInput.parse({ manifests, watch: true, secrets: { GITHUB_TOKEN: "the-token-of-all" } });
  const { pipeline } = await savePipeline(platform, `p${at}`, input, host);
  const [watch, codec] = [await findWatch(platform, pipeline.id), await openWatchCodec(platform)];
  const watched = unsealSources(codec, watch);
  for (let copy = 1; copy < PIPELINES_EACH; copy++) {
    const id = `p${at}-${copy}`;
    const sealed = sealSources(codec, id, { ...watched, secrets: { ...watched.secrets, OWN: `secret-of-${id}` } });
    await swapDocument(platform.table, pipelineKey(id), undefined, { ...pipeline, id, incarnation: id });
    await swapDocument(platform.table, watchKey(id), undefined, { ...watch, id, incarnation: id, ...sealed });
  }
}

/** How long the watcher's own pace makes these reads take on github.com, which loopback is not. */
async function pacedSeconds() {
  let longest = 0;
  const sleep = async (ms) => {
    longest = ms;
  };
  const throttle = createThrottle({ now: () => 0, sleep });
  for (let at = 0; at < UPSTREAMS; at++) await throttle({ subject: "https://github.com/a/b" }, async () => {});
  return longest / 1000;
}

export default async function () {
  const counts = Array(UPSTREAMS).fill(30);
  const [github, store] = await Promise.all([startReleases(counts), openEmbeddedStore(undefined)]);
  const [units, started] = [{ read: 0, write: 0 }, new Set()];
  const table = metered(store.table, units);
  const platform = {
    table,
    blobs: inMemory(),
    secrets: inMemory(),
    schedules: { remove: async () => {} },
    executor: { start: async (id) => void started.add(id), isAlive: async () => true },
    lists: new ListCache({ env: {}, table }),
    now: Date.now,
  };
  const host = createHost({ env: { GITHUB_SERVER_URL: github.url } });
  const errors = [];
  const watch = createWatcher(platform, host, { intervalMs: INTERVAL_SECONDS * 1000, onError: (e) => errors.push(e) });

  async function round(expectedRuns) {
    github.requests.length = 0;
    Object.assign(units, { read: 0, write: 0 });
    const seconds = (await timed(watch)) / 1000;
    if (errors.length > 0) throw errors[0];
    if (started.size !== expectedRuns) {
      const problems = (await listWatches(platform, () => {})).flatMap(({ value }) => value.problems);
      throw new Error(`${started.size} runs, not ${expectedRuns}; ${problems.length} problems: ${problems[0]?.error}`);
    }
    const unchanged = github.requests.filter(({ status }) => status === 304).length;
    return { seconds, ...units, requests: github.requests.length, unchanged };
  }

  try {
    // In batches, to be quick. The rounds then start as a new function would, with nothing in memory.
    const batched = ownedTable(store.batches, store.table.query);
    const seeding = { ...platform, table: batched, lists: new ListCache({ env: {}, table: batched }) };
    await pLimit(50).map(counts.keys(), (at) => addPipelines(seeding, host, at));
    const quiet = await round(0);
    for (let at = 0; at < RELEASING; at++) counts[at]++;
    const busy = await round(RELEASING * PIPELINES_EACH);
    const paced = await pacedSeconds();
    const billedSeconds = Math.max(quiet.seconds, paced);
    const dollars = quiet.read * PRICES.read + quiet.write * PRICES.write + billedSeconds * PRICES.second;
    const size = `${UPSTREAMS * PIPELINES_EACH} pipelines over ${UPSTREAMS} upstreams`;
    return [
      {
        name: `a round of ${size}`,
        value: quiet.seconds,
        unit: "s",
        atMost: 60,
        detail: `${paced} s at github.com's pace`,
      },
      { name: "its requests", value: quiet.requests, atMost: UPSTREAMS, detail: `${quiet.unchanged} answered 304` },
      {
        name: `a round in which ${RELEASING} upstreams have released`,
        value: busy.seconds,
        unit: "s",
        atMost: 60,
        detail: `${busy.requests} requests, ${started.size} runs requested`,
      },
      {
        name: "the reported interval",
        value: (await readRound(platform)).value.intervalSeconds,
        unit: "s",
        atMost: 300,
      },
      {
        name: "a month of such rounds on AWS",
        value: dollars * ROUNDS_A_MONTH,
        unit: "$",
        detail: `${quiet.read} read and ${quiet.write} write units a round, and ${Math.round(billedSeconds)} s of 1 GB`,
      },
    ];
  } finally {
    await Promise.all([github.close(), store.close()]);
  }
}
