import { BumplineError } from "../../base/errors.ts";
import type { ClientContext } from "../context.ts";
import { reasonOf } from "../http/reply.ts";
import type { HttpRequest, HttpResponse } from "../http/types.ts";
import { keepsCredentials } from "../http/url.ts";
import { type Credentials, findCredentials, type Login, secretsOf } from "./credentials.ts";
import { logIn } from "./login.ts";
import { reachRegistry } from "./origin.ts";
import { canonicalHost, parseRepository, type Repository } from "./reference.ts";

/** From one registry to another, each with a login of its own. */
const MAX_REDIRECTS = 3;
const API_PATH = /^\/v2\/(.+)\/(?:tags|manifests|blobs)\/[^/]+$/;

/** One repository of a registry, with one login. The steps of a run share it. */
export interface Registry {
  /** As the user wrote it. */
  name: string;
  /** The repository's root in the distribution API, with a final slash. */
  url: string;
  /** Logs in when asked to. Resolves for every status but a refusal. */
  send(request: HttpRequest): Promise<HttpResponse>;
  /** Does a piece of work once for this repository and login. */
  once<T>(key: string, compute: () => Promise<T>): Promise<T>;
}

/** The login at one host: the registry, or another one that it redirects to. */
interface Session {
  repository: Repository;
  credentials(): Promise<Credentials>;
  /** The latest login's `Authorization` header. */
  grant?: Promise<string | undefined>;
}

export async function openRegistry(
  name: string,
  login: Login,
  context: ClientContext,
  { plainHttp = false } = {},
): Promise<Registry> {
  const repository = parseRepository(name);
  const { origin, http } = plainHttp
    ? { origin: new URL(`http://${repository.host}`).origin, http: context.http }
    : await reachRegistry(repository.host, context);
  const id = `registry ${JSON.stringify([repository, login.username, login.password, login.token])}`;
  const once = <T>(key: string, compute: () => Promise<T>) => context.shared(`${id} ${key}`, compute);

  /** Another host gets only the login that the user has saved for it, and never with less TLS than the registry has. */
  function sessionAt(address: string): Promise<Session> {
    const url = new URL(address);
    const isOwn =
      keepsCredentials(new URL(origin), url) && url.host === new URL(`${url.protocol}//${repository.host}`).host;
    const key = isOwn ? "own" : url.origin;
    return once(`session ${key}`, async () => {
      const path = API_PATH.exec(url.pathname)?.[1] ?? repository.path;
      const place = isOwn ? repository : { host: canonicalHost(url.host), path };
      const isDowngrade = url.protocol === "http:" && origin.startsWith("https:");
      const find = async () => (isDowngrade ? {} : findCredentials(place, isOwn ? login : {}, context));
      return { repository: place, credentials: () => once(`credentials ${key}`, find) };
    });
  }

  async function sendLoggedIn(request: HttpRequest, session: Session): Promise<HttpResponse> {
    const sendWith = (authorization: string | undefined) =>
      http(authorization ? { ...request, headers: { ...request.headers, authorization } } : request);
    const pending = session.grant;
    const grant = await pending;
    const reply = await sendWith(grant);
    // A token can end at any time, so each request may log in once more; but refused credentials are not tried again.
    if (reply.status !== 401 || (pending && !grant) || (await sessionAt(reply.url)) !== session) return reply;
    const header = reply.headers["www-authenticate"] ?? "";
    const challenge = { header, origin: new URL(reply.url).origin, path: session.repository.path };
    if (session.grant === pending) session.grant = session.credentials().then((own) => logIn(challenge, own, context));
    const renewed = await session.grant;
    return renewed && renewed !== grant ? sendWith(renewed) : reply;
  }

  async function send(request: HttpRequest, redirects = 0): Promise<HttpResponse> {
    const session = await sessionAt(request.url);
    const reply = await sendLoggedIn(request, session);
    if (reply.status !== 401 && reply.status !== 403) return reply;
    const refuser = await sessionAt(reply.url);
    if (reply.status === 401 && refuser !== session && redirects < MAX_REDIRECTS) {
      return send({ ...request, url: reply.url }, redirects + 1);
    }
    const { host, path } = refuser.repository;
    const who = refuser.repository === repository ? host : `${host}, to which ${repository.host} leads,`;
    const why = explainRefusal(await refuser.credentials());
    throw new BumplineError("denied", `${who} refused access to ${path}${reasonOf(reply)}: ${why}`);
  }

  return { name, url: `${origin}/v2/${repository.path}/`, send: (request) => send(request), once };
}

function explainRefusal(credentials: Credentials): string {
  if (secretsOf(credentials).length > 0) return "it does not exist, or the credentials are wrong or may not read it";
  return `it does not exist, or it needs a username and password${credentials.note ? `; ${credentials.note}` : ""}`;
}
