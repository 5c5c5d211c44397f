import { createHash } from "node:crypto";
import { serve } from "../stand-ins/serve.ts";
import { tempFolder } from "../support/folders.ts";
import { startServe } from "../tags/processes.ts";
import { peakMbOf } from "./measure.ts";

const TAGS = 200_000;

/** Annotated tags with distinct ids, the most that a tag can weigh. Real git would need minutes to make them. */
function lsRefsReply(names) {
  const id = (text) => createHash("sha1").update(text).digest("hex");
  const lines = names.toSorted().map((name) => `${id(name)} refs/tags/${name} peeled:${id(`${name}^{}`)}\n`);
  return `${lines.map((line) => (line.length + 4).toString(16).padStart(4, "0") + line).join("")}0000`;
}

export default async function lists() {
  const names = Array.from({ length: TAGS }, (_, index) => `v1.${Math.floor(index / 500)}.${index % 500}`);
  let body = lsRefsReply(names);
  const github = await serve(() => ({ body }));
  const settings = { GITHUB_SERVER_URL: github.url, BUMPLINE_DATA: tempFolder() };

  async function peak(name, env, work) {
    const service = await startServe({ ...settings, ...env });
    try {
      await work(async (tag) => {
        const { json, text } = await service.get("/v1/latest/acme/huge");
        if (json.tag !== tag) throw new Error(`expected ${tag}, got ${text}`);
      });
      return { name, value: peakMbOf(service.pid), unit: "MB", atMost: 200 };
    } finally {
      await service.kill();
    }
  }

  try {
    return [
      await peak("serve, fetching 200,000 tags", {}, (expect) => expect(names.at(-1))),
      await peak("serve, reading them from its table", {}, (expect) => expect(names.at(-1))),
      await peak("serve, refreshing them after a new tag", { BUMPLINE_CACHE_TTL: "0" }, async (expect) => {
        body = lsRefsReply([...names, "v2.0.0"]);
        await expect("v2.0.0");
      }),
    ];
  } finally {
    await github.close();
  }
}
