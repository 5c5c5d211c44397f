/** Which proxy requests and git use for a URL, and what to say when it fails. */
import { BlockList, isIP } from "node:net";
import { within } from "../../base/deadline.ts";
import type { Environment } from "../../base/environment.ts";
import { BumplineError } from "../../base/errors.ts";
import { SetupError } from "./errors.ts";
import type { AddressGuard } from "./types.ts";
import { bareHost, portOf } from "./url.ts";

export const LOOPBACK = /^(localhost|127\.\d+\.\d+\.\d+|\[::1\])$/;
/** Where only the proxy can resolve names, a look-up may take many seconds to fail. */
const LOOKUP_MS = 1000;

/** All that describes trust and proxies. A process that is started with these reaches what this one does. */
export const NETWORK_VARIABLES = [
  ...["SSL_CERT_FILE", "SSL_CERT_DIR", "NODE_EXTRA_CA_CERTS", "GIT_SSL_CAINFO"],
  ...["HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY"].flatMap((name) => [name, name.toLowerCase()]),
];

export interface ProxyServer {
  /** With its credentials. */
  url: URL;
  /** For messages, such as `the proxy proxy.corp:3128 (HTTPS_PROXY)`. */
  name: string;
}

export interface Route {
  proxy?: ProxyServer;
  /** What to add to a failure to connect, when a proxy is set but the guard does not allow it. */
  advice?: string;
}

/** Follows the rules of Go programs. Loopback is never proxied. */
export function routeTo(url: URL, env: Environment, guard?: AddressGuard): Route {
  const scheme = url.protocol === "https:" ? "https" : "http";
  const variable = [`${scheme.toUpperCase()}_PROXY`, `${scheme}_proxy`].find((name) => env[name]?.trim());
  if (!variable || LOOPBACK.test(url.hostname)) return {};
  const exceptions = (env.NO_PROXY || env.no_proxy || "").toLowerCase().split(/[\s,]+/);
  if (exceptions.some((exception) => covers(exception, url))) return {};
  if (guard?.forbidsProxy) {
    return { advice: `; hosted pipelines use ${variable} only if the operator sets BUMPLINE_HOSTED_PROXY=true` };
  }
  return { proxy: parseProxy(variable, env[variable]?.trim() ?? "") };
}

function parseProxy(variable: string, value: string): ProxyServer {
  const text = value.includes("://") ? value : `http://${value}`;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // An unescaped `/`, `?` or `#` in a password moves the rest of it, and the host, out of their places.
  if (!url?.hostname || `${url.pathname}${url.search}${url.hash}`.includes("@")) {
    throw new SetupError(`${variable} is not a proxy's URL: write http://user:password@host:port, percent-encoded`);
  }
  return { url, name: `the proxy ${url.host} (${variable})` };
}

function covers(exception: string, url: URL): boolean {
  if (exception === "*") return true;
  const [, range, bits] = /^(.+)\/(\d+)$/.exec(exception) ?? [];
  if (range) return isInRange(bareHost(url), range, Number(bits));
  const [, bracketed, plain, port] = /^(?:\[(.+)\]|([^:]+))(?::(\d+))?$/.exec(exception) ?? [];
  const host = bracketed ?? plain ?? exception;
  if (host === "" || (port && Number(port) !== portOf(url))) return false;
  if (isIP(host)) return isInRange(bareHost(url), host, isIP(host) === 4 ? 32 : 128);
  return url.hostname === host || url.hostname.endsWith(`.${host.replace(/^\*?\./, "")}`);
}

/** A name is in no range: it is not resolved to find out. */
function isInRange(host: string, start: string, bits: number): boolean {
  const version = isIP(start);
  if (version === 0 || !isIP(host) || bits > (version === 4 ? 32 : 128)) return false;
  const range = new BlockList();
  range.addSubnet(start, bits, version === 4 ? "ipv4" : "ipv6");
  return range.check(host, isIP(host) === 4 ? "ipv4" : "ipv6");
}

/** The proxy resolves the name itself, so the guard can only judge what the name resolves to here, if anything. */
export async function checkProxiedHost(url: URL, guard: AddressGuard): Promise<void> {
  if (isIP(bareHost(url))) return;
  const { lookup } = await import("node:dns/promises");
  const found = await within(LOOKUP_MS, lookup(url.hostname, { all: true })).catch(() => []);
  if (Array.isArray(found)) for (const { address } of found) guard.checkAddress(url.hostname, address);
}

/** The proxy's own answer, in place of the server's. Tinyproxy says 401 to a wrong password. */
export function proxyRefusal(
  { url, name }: ProxyServer,
  target: string,
  status: number,
  challenge = "",
): BumplineError {
  if (status >= 500 || status === 429) {
    return new BumplineError("unavailable", `${name} cannot reach ${target}: it answered HTTP ${status}`);
  }
  if (status !== 401 && status !== 407) {
    const remedy = "have it allow that host, or list the host in NO_PROXY";
    return new SetupError(`${name} refused to connect to ${target} with HTTP ${status}: ${remedy}`);
  }
  const [scheme] = /^[\w-]+/.exec(challenge) ?? [];
  if (scheme && !/(^|,)\s*basic\b/i.test(challenge)) {
    const remedy = "only Basic works, so go through a local relay such as Px or Cntlm";
    return new SetupError(`${name} asks for ${scheme} authentication for ${target}: ${remedy}`);
  }
  const problem = url.username ? "refused the user name or password" : "needs a user name and password in its URL";
  return new SetupError(`${name} ${problem}: it answered HTTP ${status} for ${target}`);
}

export function proxyUnreachable({ name }: ProxyServer, reason: string, cause: unknown): BumplineError {
  return new BumplineError("unavailable", `no reply from ${name}: ${reason}`, { cause });
}
