import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { EMBEDDED_TABLE, openEmbeddedStore } from "../../functions/local/embedded-store.ts";
import { AWS } from "../core/catalogs/processes.ts";
import { gatewayEvent } from "../functions/api/events.ts";
import { serve } from "../stand-ins/serve.ts";
import { node24 } from "../support/aws/tools.ts";
import { built } from "../support/built.ts";
import { tempFolder } from "../support/folders.ts";
import { startListener, startService } from "../support/service.ts";
import { requestsPerSecond } from "./load.ts";
import { compare, execute, median } from "./measure.ts";
import { LATENCY_MS, lsRefsReply, patchTags, VIM_TAGS } from "./tag-lists.ts";

const SIZES = [68, VIM_TAGS, 200_000];
const ROUNDS = 5;
const ROUND_MS = 500;
/** V8 shrinks the heap of a process that has idled for 8 seconds, which can leave it slower. A real service has. */
const IDLE_MS = 12_000;

/** `/` has a tiny body, and `/same` sends the reply that is its argument. */
const BARE_HONO = `
  import { serve } from "${import.meta.resolve("@hono/node-server")}";
  import { Hono } from "${import.meta.resolve("hono")}";
  const { body, headers } = JSON.parse(process.argv[1]);
  const { fetch } = new Hono()
    .get("/", (context) => context.json({ tag: "v1.0.0" }))
    .get("/same", () => new Response(body, { headers }));
  serve({ fetch, port: 0, hostname: "127.0.0.1" }, ({ port }) => console.log("listening on http://127.0.0.1:" + port));`;
const ADDED_BY_NODE = ["connection", "content-length", "date", "keep-alive"];

async function warmRoute(name, address, tag) {
  const reply = await fetch(address);
  const headers = Object.fromEntries([...reply.headers].filter(([header]) => !ADDED_BY_NODE.includes(header)));
  const copy = JSON.stringify({ body: await reply.text(), headers });
  const bare = await startListener(["--input-type=module", "-e", BARE_HONO, copy]);
  try {
    const rates = [];
    // The first round only warms up the compiler.
    for (let round = 0; round <= ROUNDS; round++) {
      const tiny = await requestsPerSecond(bare.url, "v1.0.0", ROUND_MS);
      const same = await requestsPerSecond(`${bare.url}/same`, tag, ROUND_MS);
      const ours = await requestsPerSecond(address, tag, ROUND_MS);
      if (round > 0) rates.push({ ours, tiny, same });
    }
    const ratioTo = (other) => median(rates.map((rate) => rate.ours / rate[other]));
    const rate = median(rates.map(({ ours }) => ours));
    return {
      name,
      value: ratioTo("same"),
      unit: "of a bare Hono route that sends the same reply",
      atLeast: 0.85,
      detail: `${ratioTo("tiny").toFixed(2)} of one with a tiny body; ${rate.toFixed(0)} requests a second`,
    };
  } finally {
    await bare.stop();
  }
}

async function warm(github, lists) {
  const service = await startService({ GITHUB_SERVER_URL: github.url });
  try {
    await fetch(`${service.url}/v1/latest/acme/68`);
    await sleep(IDLE_MS);
    const rows = [];
    for (const [size, { tag }] of lists) {
      const routes = {
        endpoint: `/v1/latest/acme/${size}`,
        badge: `/badge/acme/${size}.svg?kind=stable`,
        "shields badge": `/github/v/tag/acme/${size}?sort=semver`,
      };
      for (const [name, path] of Object.entries(routes)) {
        rows.push(await warmRoute(`warm ${name} on ${size.toLocaleString("en")} tags`, service.url + path, tag));
      }
    }
    return rows;
  } finally {
    await service.stop();
  }
}

async function coldLambda(github, tag) {
  const deployedNode = join(await node24(), "node");
  const script = `
    import { handler } from "${pathToFileURL(join(await built("api"), "index.js"))}";
    console.log((await handler(JSON.parse(process.argv[2]), {})).body);
    process.exit();`;
  const file = join(tempFolder({ "invoke.mjs": script }), "invoke.mjs");
  const store = await openEmbeddedStore(undefined);
  const table = { ...AWS, AWS_ENDPOINT_URL: store.endpoint, BUMPLINE_TABLE: EMBEDDED_TABLE };
  const invoke = (path, expected, settings) => async () => {
    const env = { GITHUB_SERVER_URL: github.url, ...settings };
    const { stdout } = await execute(deployedNode, [file, JSON.stringify(gatewayEvent(path))], { env });
    if (!stdout.includes(expected)) throw new Error(`${path} answered ${stdout}`);
  };
  const jobs = {
    "/healthz": invoke("/healthz", "ok", table),
    "a tag from GitHub, with no table and no added delay": invoke("/v1/latest/acme/68", tag),
    "a tag from DynamoDB": invoke("/v1/latest/acme/68", tag, table),
    "a badge from DynamoDB": invoke("/badge/acme/68.svg", tag, table),
  };
  try {
    github.latencyMs = 0;
    await jobs["a tag from DynamoDB"]();
    const { node, ...times } = await compare({ node: () => execute(deployedNode, ["-e", "0"]), ...jobs }, 15);
    return Object.entries(times).map(([name, ms]) => ({
      name: `cold Lambda on Node 24 serving ${name}`,
      value: ms / node,
      unit: "times node -e 0",
      atMost: 3,
      detail: `${ms.toFixed(0)} ms against ${node.toFixed(0)} ms`,
    }));
  } finally {
    await store.close();
  }
}

export default async function endpoint() {
  const lists = new Map(
    SIZES.map(patchTags).map((names) => [names.length, { tag: names.at(-1), body: lsRefsReply(names) }]),
  );
  const github = await serve(({ path }) => lists.get(Number(/^\/acme\/(\d+)\.git\//.exec(path)?.[1])), {
    latencyMs: LATENCY_MS,
  });
  try {
    return [...(await warm(github, lists)), ...(await coldLambda(github, lists.get(68).tag))];
  } finally {
    await github.close();
  }
}
