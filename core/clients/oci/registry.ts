import { BumplineError } from "../../base/errors.ts";
import type { ClientContext } from "../context.ts";
import { reasonOf } from "../http/reply.ts";
import type { HttpRequest, HttpResponse } from "../http/types.ts";
import { type Credentials, findCredentials, type Login, secretsOf } from "./credentials.ts";
import { logIn } from "./login.ts";
import { findOrigin } from "./origin.ts";
import { parseRepository } from "./reference.ts";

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

interface Session {
  /** The latest login's `Authorization` header. */
  grant?: Promise<string | undefined>;
}

export async function openRegistry(name: string, login: Login, context: ClientContext): Promise<Registry> {
  const repository = parseRepository(name);
  const { host, path } = repository;
  const origin = await context.shared(`registry origin ${host}`, () => findOrigin(host, context.http));
  const id = `registry ${JSON.stringify([repository, login.username, login.password, login.token])}`;
  const once = <T>(key: string, compute: () => Promise<T>) => context.shared(`${id} ${key}`, compute);
  const session = await once<Session>("session", async () => ({}));
  const credentials = () => once("credentials", () => findCredentials(repository, login, context));
  const isOwn = (url: string) => new URL(url).origin === origin;

  function sendWith(request: HttpRequest, authorization: string | undefined) {
    if (!authorization || !isOwn(request.url)) return context.http(request);
    return context.http({ ...request, headers: { ...request.headers, authorization } });
  }

  async function send(request: HttpRequest): Promise<HttpResponse> {
    const pending = session.grant;
    const grant = await pending;
    let reply = await sendWith(request, grant);
    // A token can end at any time, so each request may log in once more; but refused credentials are not tried again.
    // A challenge from wherever a redirect led is not the registry's, and gets none.
    if (reply.status === 401 && (grant || !pending) && isOwn(reply.url)) {
      const challenge = { header: reply.headers["www-authenticate"] ?? "", origin, path };
      if (session.grant === pending) session.grant = credentials().then((found) => logIn(challenge, found, context));
      const renewed = await session.grant;
      if (renewed && renewed !== grant) reply = await sendWith(request, renewed);
    }
    if (reply.status !== 401 && reply.status !== 403) return reply;
    const why = explainRefusal(await credentials());
    throw new BumplineError("denied", `${host} refused access to ${path}${reasonOf(reply)}: ${why}`);
  }

  return { name, url: `${origin}/v2/${path}/`, send, once };
}

function explainRefusal(credentials: Credentials): string {
  if (secretsOf(credentials).length > 0) return "it does not exist, or the credentials are wrong or may not read it";
  return `it does not exist, or it needs a username and password${credentials.note ? `; ${credentials.note}` : ""}`;
}
