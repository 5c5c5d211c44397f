import { tempFolder } from "../../support/folders.ts";
import { serve } from "../serve.ts";
import { answerGraphql } from "./graphql.ts";
import { notePush } from "./pull-state.ts";
import * as reads from "./reads.ts";
import { Repository } from "./repository.ts";
import * as search from "./search.ts";
import { smartHttp } from "./smart-http.ts";
import * as writes from "./writes.ts";

const GIT_PATH = /^\/([^/]+\/[^/]+?)(?:\.git)?\/(info\/refs|git-upload-pack|git-receive-pack)$/;
const IP_ALLOW_LIST =
  "Although you appear to have the correct authorization credentials, the `acme` organization has an IP allow list enabled, and your IP address is not permitted to access this resource.";
const problem = (status, message, headers) => ({ status, headers, json: { message } });

/**
 * GitHub on loopback, at Enterprise paths, with real git repositories behind it.
 * Routes are `[method, pattern, handler]`; a pattern starting with `@` lies under a repository that the caller can see.
 * Set `blocksTokens` for an IP allow list, and `throttlesGit` to answer anonymous git with 401.
 * A handler gets `{ github, request, caller, repository, params }`.
 */
export async function startGitHub(options) {
  const root = tempFolder();
  const byName = new Map();
  const github = Object.assign(await serve((request) => answer(github, request), options), {
    repositories: [],
    tokens: new Map(),
    lag: {},
    /** Options: `private`, `defaultBranch`, and `files` for a first commit. */
    addRepository(fullName, settings = {}) {
      const repository = new Repository(root, github.repositories.length + 1, fullName, settings);
      github.repositories.push(repository);
      byName.set(fullName.toLowerCase(), repository);
      if (settings.files) repository.commit(settings.files, { message: "Start" });
      return repository;
    },
    /** The old name goes on redirecting. */
    rename(repository, fullName) {
      repository.fullName = fullName;
      byName.set(fullName.toLowerCase(), repository);
    },
    /** `sees` lists the private repositories that the token can read; by default, all. */
    addToken(token, { login = "test-bot", sees, push = true, ...rest } = {}) {
      github.tokens.set(token, { token, login, sees, push, ...rest });
      return token;
    },
    find(fullName, caller) {
      return visibleTo(byName.get(fullName.toLowerCase()), caller);
    },
  });
  github.env = {
    GITHUB_SERVER_URL: github.url,
    GITHUB_API_URL: `${github.url}/api/v3`,
    GITHUB_GRAPHQL_URL: `${github.url}/api/graphql`,
  };
  return github;
}

function visibleTo(repository, caller) {
  if (!repository?.private) return repository;
  return caller && (caller.sees?.includes(repository.fullName) ?? true) ? repository : undefined;
}

function tokenOf({ authorization = "" }) {
  const [scheme, value] = authorization.split(" ");
  return scheme.toLowerCase() === "basic"
    ? Buffer.from(value, "base64")
        .toString()
        .replace(/^[^:]*:/, "")
    : value;
}

function answer(github, request) {
  const token = tokenOf(request.headers);
  const context = { github, request, caller: github.tokens.get(token) };
  const isAppLogin = request.path.startsWith("/api/v3/app/");
  if (token && !context.caller && !isAppLogin) return problem(401, "Bad credentials");
  const limited = writes.limitWrites(context);
  if (limited) return limited;
  if (context.caller && github.blocksTokens) return problem(403, IP_ALLOW_LIST);
  if (request.path === "/api/graphql") {
    return context.caller ? answerGraphql(context) : problem(401, "This endpoint requires you to be authenticated.");
  }
  return request.path.startsWith("/api/v3/") ? answerRest(context, request.path.slice(7)) : answerGit(context);
}

async function answerGit({ github, request, caller }) {
  const [, name, tail] = GIT_PATH.exec(request.path) ?? [];
  if (!name) return undefined;
  const repository = github.find(name, caller);
  const pushing = tail === "git-receive-pack" || request.query.get("service") === "git-receive-pack";
  if (!caller && (!repository || pushing || github.throttlesGit)) {
    return { status: 401, headers: { "www-authenticate": 'Basic realm="GitHub"' }, body: "Authentication required" };
  }
  if (!repository) return { status: 404, body: "Repository not found." };
  if (isOldName(repository, name)) return moved(request, `/${repository.fullName}.git/${tail}`);
  if (pushing && !caller.push) return { status: 403, body: `Permission to ${name} denied to ${caller.login}.` };
  const reply = await smartHttp(repository.directory, tail, request);
  if (tail === "git-receive-pack") notePush(repository);
  return reply;
}

function answerRest(context, path) {
  const { github, request, caller } = context;
  const [, name, id, tail = ""] = /^\/(?:repos\/([^/]+\/[^/]+)|repositories\/(\d+))(\/.*)?$/.exec(path) ?? [];
  const repository = name ? github.find(name, caller) : visibleTo(github.repositories[id - 1], caller);
  if (repository && name && isOldName(repository, name)) {
    return moved(request, `/api/v3/repositories/${repository.id}${tail}`);
  }
  for (const [method, pattern, handler] of [...reads.routes, ...search.routes, ...writes.routes]) {
    const match = method === request.method && new RegExp(`^${pattern}$`).exec(repository ? `@${tail}` : path);
    if (match) return handler({ ...context, repository, params: match.slice(1).map(decodeURIComponent) });
  }
  return undefined;
}

function isOldName(repository, name) {
  return repository.fullName.toLowerCase() !== name.toLowerCase();
}

function moved(request, path) {
  const location = `${request.origin}${path}${request.query.size ? `?${request.query}` : ""}`;
  return problem(request.method === "GET" ? 301 : 307, "Moved Permanently", { location });
}
