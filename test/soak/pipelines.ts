/** Watching pipelines for the soak: each must keep up with its upstream through every fault, and run for nothing else. */
import { setTimeout as sleep } from "node:timers/promises";
import { OWNER_TOKEN } from "./world.ts";

export const WATCHER = { BUMPLINE_API_KEY: "the-key-of-the-soak", BUMPLINE_WATCH_INTERVAL: "1" };
/** The longest back-off is 16 rounds. */
const CATCH_UP_MS = 45_000;

async function call(service, method, path, json) {
  const headers = { authorization: `Bearer ${WATCHER.BUMPLINE_API_KEY}` };
  const reply = await fetch(service.url + path, { method, headers, body: JSON.stringify(json) });
  if (!reply.ok) throw new Error(`${method} ${path} gave ${reply.status}: ${await reply.text()}`);
  return reply.json();
}

/** Gives the function that, once nothing releases any more, lists what is wrong. */
export async function pushWatching(service, github, { open, released, secret }) {
  const versionfilter = { kind: "semver" };
  const releases = ({ name }, filter = versionfilter) => {
    const [owner, repository] = name.split("/");
    return { kind: "githubrelease", spec: { owner, repository, versionfilter: filter } };
  };
  const tags = ({ name }) => ({ kind: "gittag", spec: { url: `${github.url}/${name}.git`, versionfilter } });
  const following = [
    ...[released, secret].map((project) => ({ project, source: releases(project) })),
    ...open.map((project) => ({ project, source: tags(project) })),
  ];
  const push = (id, source) =>
    call(service, "PUT", `/v1/pipelines/${id}`, {
      manifests: { "a.yaml": JSON.stringify({ sources: { source } }) },
      secrets: { GITHUB_TOKEN: OWNER_TOKEN },
      watch: true,
    });
  for (const [at, { source }] of following.entries()) {
    await push(`follower-${at}`, source);
    await call(service, "POST", `/v1/pipelines/follower-${at}/runs`);
  }
  await push("pinned", releases(released, { kind: "semver", pattern: "~1.0" }));

  async function problems() {
    const { rows } = await call(service, "GET", "/v1/overview");
    const behind = following.flatMap(({ project }, at) => {
      const found = rows.filter(({ pipeline }) => pipeline === `follower-${at}`).map((row) => row.note ?? row.latest);
      const [wanted] = project.latestBetween(Date.now(), Date.now());
      return found.join() === wanted ? [] : `the pipeline that watches ${project.name} says ${found}, not ${wanted}`;
    });
    const { runs } = await call(service, "GET", "/v1/pipelines/pinned/runs");
    return runs.length > 0 ? [...behind, "a pipeline ran though its answer never changed"] : behind;
  }
  return async () => {
    for (const end = Date.now() + CATCH_UP_MS; Date.now() < end && (await problems()).length > 0; ) await sleep(500);
    return problems();
  };
}
