import { BumplineError } from "../errors.ts";
import type { HttpRequest, HttpResponse } from "../http/types.ts";
import { type Credentials, findCredentials, type Login, type RegistryContext } from "./credentials.ts";
import { type Grant, logIn } from "./login.ts";
import { originOf, parseRepository } from "./reference.ts";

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

export async function openRegistry(name: string, login: Login, context: RegistryContext): Promise<Registry> {
  const repository = parseRepository(name);
  const credentials = await findCredentials(repository, login, context);
  const origin = originOf(repository);
  const id = `registry ${JSON.stringify([repository, credentials])}`;
  const session = await context.shared<{ grant?: Promise<Grant | undefined> }>(id, async () => ({}));
  const isOwn = (url: string) => new URL(url).origin === origin;

  function sendWith(request: HttpRequest, grant: Grant | undefined) {
    if (!grant || !isOwn(request.url)) return context.http(request);
    return context.http({ ...request, headers: { ...request.headers, authorization: grant.authorization } });
  }

  async function send(request: HttpRequest): Promise<HttpResponse> {
    const pending = session.grant;
    const grant = await pending;
    let reply = await sendWith(request, grant);
    const mayLogIn = !pending || (grant && context.now() >= grant.renewAt);
    // A challenge from wherever a redirect led is not the registry's, and gets no credentials.
    if (reply.status === 401 && mayLogIn && isOwn(reply.url)) {
      const challenge = reply.headers["www-authenticate"] ?? "";
      if (session.grant === pending) session.grant = logIn(challenge, repository, credentials, context);
      const renewed = await session.grant;
      if (renewed) reply = await sendWith(request, renewed);
    }
    if (reply.status !== 401 && reply.status !== 403) return reply;
    const why = explainRefusal(credentials);
    throw new BumplineError("denied", `${repository.host} refused access to ${repository.path}: ${why}`);
  }

  return {
    name,
    url: `${origin}/v2/${repository.path}/`,
    send,
    once: (key, compute) => context.shared(`${id} ${key}`, compute),
  };
}

function explainRefusal({ password, token, refreshToken, helper }: Credentials): string {
  if (password || token || refreshToken) return "it does not exist, or the credentials are wrong or may not read it";
  const unused = helper ? ` (Docker's credential helper "${helper}" is not run)` : "";
  return `it does not exist, or it needs a username and password${unused}`;
}
