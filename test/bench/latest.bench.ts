import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { startGitHub } from "../stand-ins/github/index.ts";
import { addTags } from "../stand-ins/github/reads.ts";
import { tempFolder } from "../support/folders.ts";
import { cliPath } from "../support/processes.ts";
import { compare, execute } from "./measure.ts";
import { LATENCY_MS, patchTags, VIM_TAGS } from "./tag-lists.ts";

/** The Action has api.github.com built in. This sends its calls to the stand-in, and refuses any other. */
const TO_STAND_IN = `
  const real = globalThis.fetch;
  globalThis.fetch = (given, init) => {
    const url = String(given).replace("https://api.github.com", process.env.GITHUB_API_URL);
    if (!url.startsWith(process.env.GITHUB_API_URL)) throw new Error("not the stand-in: " + url);
    return real(url, init);
  };`;

/** What the Action does, with the same libraries: one REST page after another, then a sort. */
const PAGING = `
  import { appendFileSync } from "node:fs";
  import { Octokit } from "@octokit/rest";
  import { cmpTags } from "tag-cmp";
  const [owner, repo] = process.env.INPUT_REPOSITORY.split("/");
  const github = new Octokit({ baseUrl: process.env.GITHUB_API_URL });
  const tags = await github.paginate(github.repos.listTags, { owner, repo, per_page: 100 });
  appendFileSync(process.env.GITHUB_OUTPUT, "tag\\n" + tags.map(({ name }) => name).sort(cmpTags).at(-1));`;

function peer() {
  const folder = process.env.FIND_LATEST_TAG_DIR;
  if (!folder)
    return { name: "REST paging (FIND_LATEST_TAG_DIR is not set)", args: ["--input-type=module", "-e", PAGING] };
  const preload = `data:text/javascript,${encodeURIComponent(TO_STAND_IN)}`;
  return { name: "the real Action", args: ["--import", preload, resolve(folder, "index.js")] };
}

export default async function latest() {
  const github = await startGitHub({ latencyMs: LATENCY_MS });
  const [cli, other, output] = [await cliPath(), peer(), join(tempFolder(), "output")];

  async function race(size, rounds, atLeast) {
    const repository = `acme/tags-${size}`;
    const names = patchTags(size);
    addTags(github.addRepository(repository), names);
    const env = { ...github.env, INPUT_REPOSITORY: repository, GITHUB_OUTPUT: output };
    const requests = {};
    const checked = (who, find) => async () => {
      github.requests.length = 0;
      const tag = await find();
      if (tag !== names.at(-1)) throw new Error(`${who} answered ${tag}, not ${names.at(-1)}`);
      requests[who] = github.requests.length;
    };
    const ours = checked("ours", async () => {
      return (await execute(process.execPath, [cli, "latest", repository], { env })).stdout.trim();
    });
    const theirs = checked("theirs", async () => {
      writeFileSync(output, "");
      await execute(process.execPath, other.args, { env, cwd: import.meta.dirname });
      return readFileSync(output, "utf8").split("\n")[1];
    });
    const ms = await compare({ ours, theirs }, rounds);
    const detail = `${ms.ours.toFixed(0)} ms against ${ms.theirs.toFixed(0)} ms and ${requests.theirs} requests for ${other.name}`;
    const title = `cold latest on ${size.toLocaleString("en")} tags`;
    return [
      { name: title, value: ms.theirs / ms.ours, unit: "times as fast", atLeast, detail },
      { name: title, value: requests.ours, unit: "requests", atMost: 3 },
    ];
  }

  try {
    return [...(await race(68, 7, 1)), ...(await race(VIM_TAGS, 3, 40))];
  } finally {
    await github.close();
  }
}
