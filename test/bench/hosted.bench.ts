/** Many hosted runs at once: the time that the built `bumpline serve` takes, and the requests that they share. */
import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import { pipelineInput } from "../../core/hosted/input.ts";
import { readOverview } from "../../core/hosted/read-overview.ts";
import { savePipeline } from "../../core/hosted/register.ts";
import { createHost } from "../../core/hosted/runtime/host.ts";
import { openEmbeddedStore } from "../../functions/local/embedded-store.ts";
import { ownedTable } from "../../functions/local/owned-table.ts";
import { openLocalPlatform } from "../../functions/local/platform.ts";
import { startGitHub } from "../stand-ins/github/index.ts";
import { addReleases, addTags } from "../stand-ins/github/reads.ts";
import { tempFolder } from "../support/folders.ts";
import { startService } from "../support/service.ts";
import { timed } from "./measure.ts";

const [RUNS, UPSTREAMS, CALLERS] = [1000, 5, 32];
const API_KEY = "key-of-the-benchmark";

const manifest = (at) => `name: Tool ${at}
sources: { latest: { kind: githubrelease, spec: { owner: acme, repository: tool-${at % UPSTREAMS} } } }
targets: { pin: { kind: file, spec: { file: VERSION, forcecreate: true } } }`;

const forEach = (work) => pLimit(CALLERS).map(Array(RUNS).keys(), work);

async function onRequest(github, secrets) {
  const service = await startService({ ...github.env, BUMPLINE_API_KEY: API_KEY });
  async function call(method, path, json) {
    const headers = { authorization: `Bearer ${API_KEY}` };
    const reply = await fetch(service.url + path, { method, headers, body: JSON.stringify(json) });
    if (!reply.ok) throw new Error(`${method} ${path}: ${await reply.text()}`);
    return reply.json();
  }

  try {
    await forEach((at) => call("PUT", `/v1/pipelines/p${at}`, { manifests: { "a.yaml": manifest(at) }, secrets }));
    const ms = await timed(async () => {
      const runs = await forEach((at) => call("POST", `/v1/pipelines/p${at}/runs`));
      await forEach(async (at) => {
        let run = await call("GET", `/v1/runs/${runs[at].id}`);
        while (!run.result) run = await sleep(200).then(() => call("GET", `/v1/runs/${run.id}`));
        if (run.pipelines[0]?.steps[0].value !== "v1.1.0" || run.result !== "changed")
          throw new Error(JSON.stringify(run));
      });
    });
    const detail = `requested, run and read back; ${github.requests.length} requests to ${UPSTREAMS} upstreams at 50 ms`;
    return { name: `${RUNS} hosted runs`, value: ms / 1000, unit: "s", atMost: 15, detail };
  } finally {
    await service.stop();
  }
}

/** In this process, so that the clock can be moved to the schedules' time. */
async function onSchedule(github, secrets) {
  const [folder, store] = [tempFolder(), await openEmbeddedStore(undefined)];
  const table = ownedTable(store.batches, store.table.query);
  const errors = [];
  let ahead = 0;
  const options = { table, folder, env: github.env, now: () => Date.now() + ahead };
  const platform = await openLocalPlatform({ ...options, onError: (error) => errors.push(error) });
  try {
    const host = createHost({ env: github.env });
    await forEach((at) => {
      const input = pipelineInput.parse({ manifests: { "a.yaml": manifest(at) }, secrets, schedule: "rate(1 hour)" });
      return savePipeline(platform, `p${at}`, input, host);
    });
    github.requests.length = 0;
    ahead = 3_600_000;
    await platform.tick();
    await platform.idle();
    const done = (await readOverview(platform)).rows.filter(({ latest }) => latest === "v1.1.0").length;
    if (errors.length > 0 || done !== RUNS) throw errors[0] ?? new Error(`${done} runs found the release`);
    return {
      name: `requests of ${RUNS} scheduled runs to ${UPSTREAMS} upstreams`,
      value: github.requests.length,
      atMost: 25,
    };
  } finally {
    platform.close();
    await store.close();
  }
}

export default async function () {
  const github = await startGitHub({ latencyMs: 50 });
  for (let at = 0; at < UPSTREAMS; at++) {
    const tool = github.addRepository(`acme/tool-${at}`, { files: { "README.md": "tool\n" } });
    addTags(tool, ["v1.0.0", "v1.1.0"]);
    addReleases(tool, ["v1.0.0", "v1.1.0"]);
  }
  const secrets = { GITHUB_TOKEN: github.addToken("token-of-the-pipelines") };
  try {
    return [await onRequest(github, secrets), await onSchedule(github, secrets)];
  } finally {
    await github.close();
  }
}
