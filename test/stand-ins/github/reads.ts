import { createHash, verify } from "node:crypto";
import { connection, graphqlError } from "./connections.ts";
import { latestRelease, listReleases, listTags } from "./tags.ts";

export { addReleases, addTags, listTags } from "./tags.ts";

const problem = (status, message) => ({ status, json: { message } });
const inAnHour = () => Math.floor(Date.now() / 1000) + 3600;

/** Lets a GitHub App log in. `access` is as for `addToken`. */
export function addApp(github, { clientId, installationId, publicKey, ...access }) {
  github.apps = [...(github.apps ?? []), { clientId, installationId: String(installationId), publicKey, access }];
}

/** Adds an ETag and the rate limit's headers. Set `github.quota` to limit the calls that each caller can make. */
function metered(handler) {
  return (context) => {
    const { github, request, caller } = context;
    const reply = handler(context);
    const etag = `W/"${createHash("sha1").update(JSON.stringify(reply.json)).digest("hex")}"`;
    const unchanged = !reply.status && request.headers["if-none-match"] === etag;
    const account = caller ?? github;
    const limit = github.quota ?? 1_000_000;
    const spent = (account.used ?? 0) >= limit;
    if (!spent && !(unchanged && caller)) account.used = (account.used ?? 0) + 1;
    const headers = {
      "x-ratelimit-limit": limit,
      "x-ratelimit-remaining": Math.max(limit - (account.used ?? 0), 0),
      "x-ratelimit-used": account.used ?? 0,
      "x-ratelimit-reset": inAnHour(),
      "x-ratelimit-resource": "core",
    };
    if (spent) return { ...problem(403, "API rate limit exceeded"), headers };
    if (unchanged) return { status: 304, headers: { ...headers, etag } };
    return { ...reply, headers: { ...headers, ...reply.headers, ...(!reply.status && { etag }) } };
  };
}

function paged({ request, repository }, name, items, show, cap = Infinity) {
  const size = Math.min(Number(request.query.get("per_page") ?? 30), 100);
  const page = Number(request.query.get("page") ?? 1);
  if ((page - 1) * size >= cap) return problem(422, `Only the first ${cap} results are available.`);
  const last = Math.ceil(items.length / size);
  const base = `${request.origin}/api/v3/repositories/${repository.id}/${name}?per_page=${size}`;
  const pages = { ...(page > 1 && { prev: page - 1, first: 1 }), ...(page < last && { next: page + 1, last }) };
  const link = Object.entries(pages).map(([rel, number]) => `<${base}&page=${number}>; rel="${rel}"`);
  const json = items.slice((page - 1) * size, page * size).map(show);
  return { json, headers: link.length > 0 ? { link: link.join(", ") } : {} };
}

function showAsset(base, given) {
  const { name, ...rest } = typeof given === "string" ? { name: given } : given;
  const digest = `sha256:${createHash("sha256").update(`${base}/${name}`).digest("hex")}`;
  return {
    name,
    state: "uploaded",
    size: 1024,
    digest,
    browser_download_url: `${base}/${encodeURIComponent(name)}`,
    ...rest,
  };
}

function showRelease({ request, repository }, release) {
  if (!release) return undefined;
  const { id, name, title, body, draft, prerelease, createdAt, publishedAt } = release;
  return {
    id,
    tag_name: name,
    name: title,
    body,
    draft,
    prerelease,
    created_at: createdAt,
    published_at: publishedAt,
    assets: (release.assets ?? []).map((asset) =>
      showAsset(`${request.origin}/${repository.fullName}/releases/download/${name}`, asset),
    ),
    target_commitish: repository.defaultBranch,
    html_url: `${request.origin}/${repository.fullName}/releases/tag/${encodeURIComponent(name)}`,
  };
}

const found = (json) => (json ? { json } : problem(404, "Not Found"));

function getRepository({ request, repository, caller }) {
  const [login, name] = repository.fullName.split("/");
  return found({
    id: repository.id,
    node_id: `R_${repository.id}`,
    name,
    full_name: repository.fullName,
    owner: { login },
    private: repository.private,
    visibility: repository.private ? "private" : "public",
    default_branch: repository.defaultBranch,
    html_url: `${request.origin}/${repository.fullName}`,
    ...(repository.parent && { parent: getRepository({ request, repository: repository.parent }).json }),
    ...(caller && { permissions: { pull: true, push: caller.push } }),
  });
}

function getTags(context) {
  return paged(context, "tags", listTags(context.repository), ({ name, sha }) => ({ name, commit: { sha } }));
}

/** Set `github.releaseCap` to change where the list ends, and `repository.largestPage` to time out on larger pages. */
function getReleases(context) {
  if (Number(context.request.query.get("per_page")) > context.repository.largestPage) {
    return problem(504, "We couldn't respond to your request in time. Sorry about that.");
  }
  const releases = listReleases(context.repository, context.caller).sort((a, b) => b.draft - a.draft);
  const show = (release) => showRelease(context, release);
  return paged(context, "releases", releases, show, context.github.releaseCap ?? 1000);
}

function getReleaseOfTag(context) {
  const release = listReleases(context.repository).find(({ name }) => name === context.params[0]);
  return found(showRelease(context, release));
}

function logInAsApp({ github, request, params }) {
  const [header, claims = "", signature = ""] = request.headers.authorization?.split(" ")[1]?.split(".") ?? [];
  const app = github.apps?.find(({ installationId }) => installationId === params[0]);
  if (!app) return problem(404, "Not Found");
  if (!verify("RSA-SHA256", Buffer.from(`${header}.${claims}`), app.publicKey, Buffer.from(signature, "base64url"))) {
    return problem(401, "A JSON web token could not be decoded");
  }
  const { iss, iat, exp } = JSON.parse(Buffer.from(claims, "base64url"));
  const now = Date.now() / 1000;
  if (iss !== app.clientId || iat > now || exp < now || exp > now + 600) return problem(401, "The claims are wrong");
  const token = github.addToken(`installation-token-${github.tokens.size}`, { login: "app[bot]", ...app.access });
  return { status: 201, json: { token, expires_at: new Date(inAnHour() * 1000).toISOString() } };
}

export const routes = [
  ["GET", "@", metered(getRepository)],
  ["GET", "@/tags", metered(getTags)],
  ["GET", "@/releases", metered(getReleases)],
  ["GET", "@/releases/latest", metered((context) => found(showRelease(context, latestRelease(context.repository))))],
  ["GET", "@/releases/tags/(.+)", metered(getReleaseOfTag)],
  ["POST", "/app/installations/(\\d+)/access_tokens", logInAsApp],
];

const commitOf = (tag) => tag && { __typename: "Commit", oid: tag.sha, committedDate: tag.date };

function refNode(tag) {
  const target = tag.oid === tag.sha ? commitOf(tag) : { __typename: "Tag", oid: tag.oid, target: commitOf(tag) };
  return { name: tag.name, prefix: "refs/tags/", target };
}

function releaseNodes(repository, releases) {
  const latest = latestRelease(repository);
  const tags = new Map(listTags(repository).map((tag) => [tag.name, tag]));
  return releases.map((release) => ({
    name: release.title,
    tagName: release.name,
    tagCommit: commitOf(tags.get(release.name)),
    description: release.body,
    isDraft: release.draft,
    isPrerelease: release.prerelease,
    isLatest: release === latest,
    createdAt: release.createdAt,
    publishedAt: release.publishedAt,
  }));
}

const ascending = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

export const resolvers = {
  Query: {
    repository(_root, { owner, name }, { github, caller }) {
      const repository = github.find(`${owner}/${name}`, caller);
      if (repository) return repository;
      throw graphqlError("NOT_FOUND", `Could not resolve to a Repository with the name '${owner}/${name}'.`);
    },
    rateLimit: () => ({ cost: 1, limit: 5000, remaining: 4999, resetAt: new Date(inAnHour() * 1000).toISOString() }),
  },
  Repository: {
    isPrivate: (repository) => repository.private,
    nameWithOwner: (repository) => repository.fullName,
    latestRelease: (repository) => releaseNodes(repository, [latestRelease(repository)].filter(Boolean))[0],
    releases(repository, args, { caller }) {
      const releases = listReleases(repository, caller);
      if (args.orderBy?.field === "NAME") releases.sort((a, b) => ascending(b.title, a.title));
      if (args.orderBy?.direction === "ASC") releases.reverse();
      return connection(releaseNodes(repository, releases), args);
    },
    refs(repository, args) {
      if (args.refPrefix !== "refs/tags/") throw new Error("the stand-in lists only refs/tags/");
      const field = args.orderBy?.field === "TAG_COMMIT_DATE" ? "date" : "name";
      const tags = listTags(repository).filter(({ name }) => name.includes(args.query ?? ""));
      tags.sort((a, b) => ascending(b[field], a[field]));
      if (args.orderBy?.direction !== "DESC") tags.reverse();
      return connection(tags.map(refNode), args);
    },
  },
};
