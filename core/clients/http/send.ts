/** Gets one request to its server: directly or through a proxy, and past an unknown certificate authority if it can. */
import { lookup } from "node:dns";
import type { Agent, IncomingMessage } from "node:http";
import type { LookupFunction } from "node:net";
import type { SecureContext } from "node:tls";
import type { Environment } from "../../base/environment.ts";
import { BumplineError, codeOf, messageOf } from "../../base/errors.ts";
import { checkProxiedHost, type ProxyServer, proxyRefusal, proxyUnreachable } from "./proxy.ts";
import type { Trust } from "./trust.ts";
import type { TunnelOptions } from "./tunnel.ts";
import type { AddressGuard } from "./types.ts";

/** OpenSSL's codes for a chain of certificates that leads to no trusted one. */
const UNKNOWN_AUTHORITY = /^UNABLE_TO_(VERIFY_LEAF|GET_ISSUER)|SELF_SIGNED_CERT|^CERT_(UNTRUSTED|SIGNATURE_FAILURE)/;

export interface Hop {
  url: URL;
  method: string;
  headers: Record<string, string>;
  body: string | Uint8Array | undefined;
}

type Send = (hop: Hop, proxy: ProxyServer | undefined, signal: AbortSignal) => Promise<IncomingMessage>;

/**
 * Starts with Node's own certificate authorities, which cost nothing to find. When they refuse a server, it adds the
 * machine's and tries again. That is safe for any method: nothing is sent before the handshake has succeeded.
 */
export function createSender(env: Environment, guard: AddressGuard | undefined): Send {
  const withDefaults = createPool(guard);
  let widened: { trust: Trust; send: Send } | undefined;

  const send: Send = async (hop, proxy, signal) => {
    const used = widened;
    try {
      return await (used?.send ?? withDefaults)(hop, proxy, signal);
    } catch (error) {
      // Only the failures of the proxy itself are wrapped by now.
      const isProxy = error instanceof BumplineError;
      if (!UNKNOWN_AUTHORITY.test(codeOf(isProxy ? error.cause : error) ?? "")) throw error;
      const { readTrust, secureContextOf, unknownAuthority } = await import("./trust.ts");
      if (used) throw unknownAuthority(isProxy && proxy ? proxy.name : hop.url.host, used.trust, error);
      if (!widened) {
        const trust = readTrust(env);
        widened = { trust, send: createPool(guard, secureContextOf(trust)) };
      }
      return send(hop, proxy, signal);
    }
  };
  return send;
}

/** Keeps connections open between requests. */
function createPool(guard: AddressGuard | undefined, secureContext?: SecureContext): Send {
  const agents = new Map<string, Agent>();
  const agentFor = (key: string, create: () => Agent) => {
    if (!agents.has(key)) agents.set(key, create());
    return agents.get(key);
  };
  // GitHub allows 100 calls at once.
  const pooling = { keepAlive: true, maxSockets: 64, secureContext };

  return async (hop, proxy, signal) => {
    const { url, headers } = hop;
    if (!proxy) {
      const { Agent } = await transportFor(url.protocol);
      const agent = agentFor(url.protocol, () => new Agent({ ...pooling, lookup: guard && guardedLookup(guard) }));
      return transmit(hop, { agent, headers }, signal);
    }
    if (guard) await checkProxiedHost(url, guard);
    const { isProxyError, TunnelAgent, viaProxy } = await import("./tunnel.ts");
    if (url.protocol === "https:") {
      const agent = agentFor("tunnel", () => new TunnelAgent(proxy, secureContext));
      return transmit(hop, { agent, headers, tunnelSignal: signal }, signal);
    }
    const options = viaProxy(proxy, url.origin + url.pathname + url.search, { host: url.host, ...headers });
    const { Agent } = await transportFor(proxy.url.protocol);
    // Tinyproxy closes each connection without saying so, and a write on a closed one cannot be repeated.
    const agent = agentFor("proxy", () => new Agent({ ...pooling, keepAlive: false }));
    const message = await transmit(hop, { ...options, agent }, signal).catch((error) => {
      throw error instanceof TypeError ? error : proxyUnreachable(proxy, messageOf(error) || `${codeOf(error)}`, error);
    });
    if (!isProxyError(message)) return message;
    message.destroy();
    throw proxyRefusal(proxy, url.host, message.statusCode ?? 0, message.headers["proxy-authenticate"]);
  };
}

function transportFor(protocol: string) {
  return protocol === "https:" ? import("node:https") : import("node:http");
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

async function transmit(hop: Hop, options: TunnelOptions, signal: AbortSignal): Promise<IncomingMessage> {
  const { request } = await transportFor(options.protocol ?? hop.url.protocol);
  return new Promise((resolve, reject) => {
    const outgoing = request(hop.url, { ...options, method: hop.method, signal }, resolve);
    outgoing.on("error", (error) => {
      // The server may close an idle connection just as it is reused; a read can safely go again.
      const raced = outgoing.reusedSocket && codeOf(error) === "ECONNRESET" && hop.method === "GET";
      if (raced && !signal.aborted) resolve(transmit(hop, options, signal));
      else reject(error);
    });
    outgoing.on("response", () => outgoing.removeAllListeners("error").on("error", reject));
    outgoing.end(hop.body);
  });
}
