import assert from "node:assert/strict";
import { OWNER_TOKEN } from "./world.ts";

export const TTL_MS = 2000;
/** A list is dated from the start of its fetch, which a caller may join while it is under way. */
const SLOWEST_FETCH_MS = 12_000;
const BADGE_MS = 3000;
const TROUBLE = /^(inaccessible|unresponsive|invalid response data|rate limited by upstream service)$/;

/**
 * The kinds of call. Each gets `{ get, pick, serial, projects }`, checks its reply and says how it ended.
 * `get(path, token)` gives `{ status, text, headers, start, end, tookMs, calm }`; `calm` says that GitHub has long been well.
 */
export const CALLS = [
  [30, (world) => answer(world, world.pick(world.projects.open), tagQuery(world))],
  [8, (world) => answer(world, world.projects.released, world.pick(["releases-only=true", "type=latest"]))],
  [4, (world) => answer(world, world.projects.secret, "kind=stable", OWNER_TOKEN)],
  [20, (world) => badge(world, world.pick(world.projects.open), "/badge", `label=${world.serial}&logo=git`)],
  [8, (world) => badge(world, world.pick(world.projects.open), "/github/v/tag", world.pick(["", "sort=semver"]))],
  [8, (world) => badge(world, world.projects.released, "/github/v/release", world.pick(["", "include_prereleases"]))],
  [4, hidden],
  [2, refused],
].flatMap(([weight, call]) => Array(weight).fill(call));

/** Some queries never repeat, so that whatever is kept per query shows as growth. */
function tagQuery({ pick, serial }) {
  const common = ["", "prefix=v", "kind=stable", "kind=semver&pattern=^1", "kind=latest", "explain"];
  const novel = [`regex=^v|${serial}`, `kind=semver&pattern=<${serial + 2}`, `kind=regex/semver&regex=v(.*)|${serial}`];
  return serial % 10 === 0 ? pick(novel) : pick(common);
}

function troubled({ status, text, calm }) {
  assert.ok([429, 502, 503, 504].includes(status), `unexpected ${status}: ${text}`);
  assert.ok(!calm, `${status} while GitHub is well: ${text}`);
  return "upstream trouble";
}

async function answer({ get }, project, query, token) {
  const reply = await get(`/v1/latest/${project.name}?${query}`, token);
  if (reply.status !== 200) return troubled(reply);
  const { tag, fetchedAt, stale } = JSON.parse(reply.text);
  const fetched = Date.parse(fetchedAt);
  const wanted = project.latestBetween(fetched, reply.end);
  assert.ok(wanted.includes(tag), `${tag} is none of ${wanted}, the latest since ${fetchedAt}`);
  assert.ok(stale || reply.start - fetched < TTL_MS + SLOWEST_FETCH_MS, `the list of ${fetchedAt} is not marked stale`);
  assert.ok(!reply.calm || reply.start - fetched < TTL_MS + SLOWEST_FETCH_MS, "stale while GitHub is well");
  assert.match(reply.headers.get("cache-control"), token ? /^private/ : /^public/);
  return stale ? "stale answer" : "answer";
}

async function badge({ get }, project, route, query) {
  const { status, text, start, end, tookMs, calm } = await get(`${route}/${project.name}.svg?${query}`);
  const message = /^<svg.*<title>[^<]*: ([^<]*)<\/title>.*<\/svg>$/s.exec(text)?.[1];
  assert.ok(status === 200 && message, `no badge: ${status} ${text}`);
  assert.ok(tookMs < BADGE_MS, `the badge took ${tookMs} ms`);
  if (TROUBLE.test(message) && !calm) return "error badge";
  const wanted = project.latestBetween(calm ? start - TTL_MS - SLOWEST_FETCH_MS : 0, end);
  assert.ok(wanted.includes(message), `the badge says ${message}, not ${wanted.at(-1)}`);
  return "badge";
}

/** A private repository that its owner keeps asking for, and a missing one, are alike to others. */
async function hidden({ get, pick, projects }) {
  const name = pick([projects.secret.name, "acme/missing"]);
  const reply = await get(`/v1/latest/${name}?${pick(["kind=stable", "releases-only=true", "kind=latest"])}`);
  return reply.status === 404 ? "not found" : troubled(reply);
}

async function refused({ get, serial }) {
  const { status, text } = await get(`/v1/latest/acme/small?regex=(${serial}`);
  assert.deepEqual([status, JSON.parse(text).parameter], [400, "regex"]);
  return "refusal";
}
