import { openEmbeddedStore } from "../../functions/local/embedded-store.ts";
import { startLambda, startServe } from "../core/catalogs/processes.ts";
import { serve } from "../stand-ins/serve.ts";
import { tempFolder } from "../support/folders.ts";
import { peakMbOf } from "./measure.ts";
import { LATENCY_MS, lsRefsReply, patchTags } from "./tag-lists.ts";

const TAGS = 200_000;
const MAX_MB = 200;

export default async function lists() {
  const names = patchTags(TAGS + 1);
  const [before, after] = [names.slice(0, -1), names].map((list) => ({ body: lsRefsReply(list), tag: list.at(-1) }));
  let current = before;
  const github = await serve(() => current, { latencyMs: LATENCY_MS });
  const store = await openEmbeddedStore(undefined);
  const settings = { GITHUB_SERVER_URL: github.url, BUMPLINE_DATA: tempFolder() };
  const starters = { Lambda: (env) => startLambda(store.endpoint, env), serve: startServe };

  async function peak(host, task, paths, env = {}) {
    const service = await starters[host]({ ...settings, ...env });
    try {
      for (const path of paths) {
        // On a slow machine the old list serves until the refresh has ended.
        let text = "";
        for (let tries = 0; tries < 5 && !text.includes(current.tag); tries++) ({ text } = await service.get(path));
        if (!text.includes(current.tag)) throw new Error(`expected ${current.tag}, got ${text}`);
      }
      return { name: `${host}, ${task}`, value: peakMbOf(service.pid), unit: "MB", atMost: MAX_MB };
    } finally {
      await service.kill();
    }
  }

  try {
    const rows = [];
    const one = ["/v1/latest/acme/huge"];
    const many = ["", "?kind=stable", "?kind=semver", "?regex=^v"].map((query) => one[0] + query);
    for (const host of Object.keys(starters)) {
      current = before;
      rows.push(await peak(host, "fetching 200,000 tags", one));
      rows.push(await peak(host, "reading them from its table for five questions", [...many, "/badge/acme/huge.svg"]));
      current = after;
      rows.push(await peak(host, "refreshing them after a new tag", one, { BUMPLINE_CACHE_TTL: "0" }));
    }
    return rows;
  } finally {
    await Promise.all([github.close(), store.close()]);
  }
}
