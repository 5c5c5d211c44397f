import type { IncomingMessage } from "node:http";
import type { Environment } from "../../base/environment.ts";
import { BumplineError, codeOf, invalid, messageOf } from "../../base/errors.ts";
import { type Route, routeTo } from "./proxy.ts";
import { createSender, type Hop } from "./send.ts";
import type { AddressGuard, HttpClient, HttpRequest, HttpResponse } from "./types.ts";
import { basicAuth, displayUrl, keepsCredentials, parseHttpUrl, unescaped } from "./url.ts";

const DEFAULT_TIMEOUT_MS = 60_000;
const DEFAULT_MAX_BYTES = 128 * 1024 * 1024;
const MAX_REDIRECTS = 10;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
/** Custom headers often hold keys, so only these follow a redirect to another origin. */
const PUBLIC_HEADERS = new Set(["accept", "accept-encoding", "content-type", "git-protocol", "user-agent"]);

export interface HttpOptions {
  /** Read for the proxies and the certificate authorities. */
  env?: Environment;
  guard?: AddressGuard;
}

/** Built on `node:http`: `fetch` takes longer to load than a whole look-up, and cannot check the address that it connects to. */
export function createHttpClient({ env = {}, guard }: HttpOptions = {}): HttpClient {
  const send = createSender(env, guard);

  return async (request) => {
    const timeoutMs = request.timeoutMs ?? DEFAULT_TIMEOUT_MS;
    const stop = new AbortController();
    const abort = () => stop.abort();
    const timer = setTimeout(abort, timeoutMs);
    request.signal?.addEventListener("abort", abort);
    if (request.signal?.aborted) abort();
    let route: Route = {};
    try {
      let hop = firstHop(request);
      for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
        guard?.checkUrl(hop.url);
        route = routeTo(hop.url, env, guard);
        const reply = await readReply(await send(hop, route.proxy, stop.signal), hop, request);
        const location = REDIRECTS.has(reply.status) ? reply.headers.location : undefined;
        if (location === undefined || request.followRedirects === false) return reply;
        hop = nextHop(hop, reply.status, location);
      }
      throw new BumplineError("bad-reply", `${displayUrl(request.url)} redirects more than ${MAX_REDIRECTS} times`);
    } catch (error) {
      throw toHttpError(error, displayUrl(request.url), stop.signal.aborted, route);
    } finally {
      clearTimeout(timer);
      request.signal?.removeEventListener("abort", abort);
    }
  };
}

function toHttpError(error: unknown, url: string, timedOut: boolean, { proxy, advice = "" }: Route): BumplineError {
  const way = proxy ? ` through ${proxy.name}` : "";
  if (timedOut) return new BumplineError("timeout", `${url} did not answer in time${way}${advice}`);
  if (error instanceof BumplineError) return error;
  const code = codeOf(error);
  if (code === "ERR_INVALID_CHAR" || code === "ERR_INVALID_HTTP_TOKEN") {
    return invalid(`the request to ${url} cannot be sent: ${messageOf(error)}`);
  }
  const message = `no reply from ${url}${way}: ${messageOf(error) || code}${advice}`;
  return new BumplineError("unavailable", message, { cause: error });
}

function firstHop(request: HttpRequest): Hop {
  const url = parseHttpUrl(request.url);
  const headers: Record<string, string> = { "user-agent": "bumpline", "accept-encoding": "gzip" };
  if (url.username || url.password) headers.authorization = basicAuth(unescaped(url.username), unescaped(url.password));
  for (const [name, value] of Object.entries(request.headers ?? {})) headers[name.toLowerCase()] = value;
  url.username = "";
  url.password = "";
  return { url, method: request.method?.toUpperCase() ?? "GET", headers, body: request.body };
}

function nextHop(hop: Hop, status: number, location: string): Hop {
  const url = parseHttpUrl(location, hop.url);
  const isTrusted = keepsCredentials(hop.url, url);
  const headers = Object.fromEntries(
    Object.entries(hop.headers).filter(([name]) => isTrusted || PUBLIC_HEADERS.has(name)),
  );
  // A renamed repository answers git's POST with 301, so only 303 turns a request into a GET.
  if (status === 303 && hop.method !== "HEAD") return { url, method: "GET", headers, body: undefined };
  return { ...hop, url, headers };
}

async function readReply(message: IncomingMessage, hop: Hop, request: HttpRequest): Promise<HttpResponse> {
  const { maxBytes = DEFAULT_MAX_BYTES, onData } = request;
  const url = displayUrl(hop.url.href);
  const chunks: Buffer[] = [];
  const take = (message.statusCode === 200 && onData) || ((chunk: Buffer) => chunks.push(chunk));
  let size = 0;
  try {
    for await (const chunk of await decompressed(message, hop)) {
      size += chunk.length;
      if (size > maxBytes) throw invalid(`the reply from ${url} is over the limit of ${maxBytes} bytes`);
      take(chunk);
    }
  } catch (error) {
    if (!codeOf(error)?.startsWith("Z_")) throw error;
    throw new BumplineError("bad-reply", `the reply from ${url} is not whole gzip data`, { cause: error });
  }
  const body = Buffer.concat(chunks);
  const headers: Record<string, string> = {};
  for (const [name, value] of Object.entries(message.headers)) headers[name] = [value ?? ""].flat().join(", ");
  return { url: hop.url.href, status: message.statusCode ?? 0, headers, body };
}

async function decompressed(message: IncomingMessage, hop: Hop): Promise<AsyncIterable<Buffer>> {
  const hasBody = hop.method !== "HEAD" && message.statusCode !== 204 && message.statusCode !== 304;
  if (!hasBody || message.headers["content-encoding"] !== "gzip") return message;
  const [{ pipeline }, { createGunzip }] = await Promise.all([import("node:stream"), import("node:zlib")]);
  // A failure on either side ends both, and the reader meets it.
  return pipeline(message, createGunzip({ chunkSize: 64 * 1024 }), () => {});
}
