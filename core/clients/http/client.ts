import { lookup } from "node:dns";
import type { Agent, IncomingMessage, RequestOptions } from "node:http";
import type { LookupFunction } from "node:net";
import type { Environment } from "../../base/environment.ts";
import { BumplineError, codeOf, invalid, messageOf } from "../../base/errors.ts";
import { proxyFor } from "./proxy.ts";
import type { AddressGuard, HttpClient, HttpRequest, HttpResponse } from "./types.ts";
import { basicAuth, displayUrl, parseHttpUrl, unescaped } from "./url.ts";

const DEFAULT_TIMEOUT_MS = 60_000;
const DEFAULT_MAX_BYTES = 128 * 1024 * 1024;
const MAX_REDIRECTS = 10;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
/** Custom headers often hold keys, so only these follow a redirect to another origin. */
const PUBLIC_HEADERS = new Set(["accept", "accept-encoding", "content-type", "git-protocol", "user-agent"]);

export interface HttpOptions {
  /** Read for `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY`. */
  env?: Environment;
  guard?: AddressGuard;
}

interface Hop {
  url: URL;
  method: string;
  headers: Record<string, string>;
  body: string | Uint8Array | undefined;
}

/** Built on `node:http`: `fetch` takes longer to load than a whole look-up, and cannot check the address that it connects to. */
export function createHttpClient({ env = {}, guard }: HttpOptions = {}): HttpClient {
  const agents = new Map<string, Promise<Agent>>();

  function agentFor(url: URL): Promise<Agent> {
    const proxy = proxyFor(url, env);
    const key = `${url.protocol} ${proxy ?? ""}`;
    const agent = agents.get(key) ?? createAgent(url, proxy, guard);
    agents.set(key, agent);
    return agent;
  }

  return async (request) => {
    const timeoutMs = request.timeoutMs ?? DEFAULT_TIMEOUT_MS;
    const stop = new AbortController();
    const abort = () => stop.abort();
    const timer = setTimeout(abort, timeoutMs);
    request.signal?.addEventListener("abort", abort);
    if (request.signal?.aborted) abort();
    try {
      let hop = firstHop(request);
      for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
        guard?.checkUrl(hop.url);
        const reply = await exchange(hop, await agentFor(hop.url), stop.signal, request);
        const location = REDIRECTS.has(reply.status) ? reply.headers.location : undefined;
        if (location === undefined || request.followRedirects === false) return reply;
        hop = nextHop(hop, reply.status, location);
      }
      throw new BumplineError("bad-reply", `${displayUrl(request.url)} redirects more than ${MAX_REDIRECTS} times`);
    } catch (error) {
      throw toHttpError(error, displayUrl(request.url), stop.signal.aborted);
    } finally {
      clearTimeout(timer);
      request.signal?.removeEventListener("abort", abort);
    }
  };
}

function toHttpError(error: unknown, url: string, timedOut: boolean): BumplineError {
  if (error instanceof BumplineError) return error;
  if (timedOut) return new BumplineError("timeout", `${url} did not answer in time`);
  const code = codeOf(error);
  if (code === "ERR_INVALID_CHAR" || code === "ERR_INVALID_HTTP_TOKEN") {
    return invalid(`the request to ${url} cannot be sent: ${messageOf(error)}`);
  }
  return new BumplineError("unavailable", `no reply from ${url}: ${messageOf(error) || code}`, { cause: error });
}

function transportFor(url: URL) {
  return url.protocol === "https:" ? import("node:https") : import("node:http");
}

async function createAgent(url: URL, proxy: string | undefined, guard: AddressGuard | undefined): Promise<Agent> {
  if (proxy) {
    if (url.protocol === "http:") return new (await import("http-proxy-agent")).HttpProxyAgent(proxy);
    return new (await import("https-proxy-agent")).HttpsProxyAgent(proxy, { keepAlive: true });
  }
  const { Agent } = await transportFor(url);
  // GitHub allows 100 calls at once.
  return new Agent({ keepAlive: true, maxSockets: 64, ...(guard && { lookup: guardedLookup(guard) }) });
}

/** Checks the very addresses that the socket will use, so a second DNS answer cannot swap them. */
function guardedLookup(guard: AddressGuard): LookupFunction {
  return (host, options, done) =>
    lookup(host, options, (error, found, family) => {
      if (error) return done(error, found, family);
      try {
        const addresses = typeof found === "string" ? [found] : found.map((entry) => entry.address);
        for (const address of addresses) guard.checkAddress(host, address);
      } catch (refusal) {
        return done(refusal as Error, found, family);
      }
      done(null, found, family);
    });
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
  const sameOrigin = url.origin === hop.url.origin;
  const headers = Object.fromEntries(
    Object.entries(hop.headers).filter(([name]) => sameOrigin || PUBLIC_HEADERS.has(name)),
  );
  // A renamed repository answers git's POST with 301, so only 303 turns a request into a GET.
  if (status === 303 && hop.method !== "HEAD") return { url, method: "GET", headers, body: undefined };
  return { ...hop, url, headers };
}

async function exchange(hop: Hop, agent: Agent, signal: AbortSignal, request: HttpRequest): Promise<HttpResponse> {
  const { maxBytes = DEFAULT_MAX_BYTES, onData } = request;
  const message = await send(hop, { agent, signal, method: hop.method, headers: hop.headers });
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

async function send(hop: Hop, options: RequestOptions): Promise<IncomingMessage> {
  const { request } = await transportFor(hop.url);
  return new Promise((resolve, reject) => {
    const outgoing = request(hop.url, options, resolve);
    outgoing.on("error", (error) => {
      // The server may close an idle connection just as it is reused; a read can safely go again.
      const raced = outgoing.reusedSocket && codeOf(error) === "ECONNRESET" && hop.method === "GET";
      if (raced && !options.signal?.aborted) resolve(send(hop, options));
      else reject(error);
    });
    outgoing.on("response", () => outgoing.removeAllListeners("error").on("error", reject));
    outgoing.end(hop.body);
  });
}
