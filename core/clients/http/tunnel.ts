/**
 * Requests through a proxy. The usual packages hand a refused `CONNECT` on as if it were the server's reply,
 * and wait for a silent proxy for ever.
 */
import { request as httpRequest, type IncomingMessage } from "node:http";
import { Agent, request as httpsRequest, type RequestOptions } from "node:https";
import { isIP } from "node:net";
import type { Duplex } from "node:stream";
import { type ConnectionOptions, connect, type SecureContext } from "node:tls";
import { codeOf, messageOf } from "../../base/errors.ts";
import { SetupError } from "./errors.ts";
import { type ProxyServer, proxyRefusal, proxyUnreachable } from "./proxy.ts";
import { bareHost, basicAuth, portOf, unescaped } from "./url.ts";

/** The options of a request that asks the proxy itself for `target`: a whole URL, or `host:port` to connect to. */
export function viaProxy({ url, name }: ProxyServer, target: string, headers: Record<string, string>): RequestOptions {
  if (url.protocol !== "http:" && url.protocol !== "https:") {
    throw new SetupError(`${name} is a ${url.protocol.slice(0, -1)} proxy, and only http and https proxies work`);
  }
  const host = bareHost(url);
  const login = url.username && basicAuth(unescaped(url.username), unescaped(url.password));
  return {
    protocol: url.protocol,
    hostname: host,
    port: portOf(url),
    // Node would take the name to check from the `Host` header, which is the server's.
    servername: isIP(host) ? "" : host,
    path: target,
    headers: { ...headers, ...(login && { "proxy-authorization": login }) },
  };
}

/** Without TLS there is no tunnel, so only its headers tell a proxy's own error from a server's. */
export function isProxyError({ statusCode = 0, headers }: IncomingMessage): boolean {
  if (statusCode === 407) return true;
  const isMarked = "x-squid-error" in headers || /\berror=/.test(String(headers["proxy-status"]));
  return statusCode >= 400 && (isMarked || /^tinyproxy\b/i.test(String(headers.server)));
}

/** Node does not pass a request's `signal` to its agent, so a copy comes under another name. */
export type TunnelOptions = RequestOptions & { tunnelSignal?: AbortSignal };

/** Keeps TLS connections that run through `CONNECT` tunnels. */
export class TunnelAgent extends Agent {
  readonly #proxy: ProxyServer;

  constructor(proxy: ProxyServer, secureContext: SecureContext | undefined) {
    super({ keepAlive: true, secureContext });
    this.#proxy = proxy;
  }

  override createConnection(options: TunnelOptions, done?: (error: Error | null, socket: Duplex) => void): undefined {
    this.#openTunnel(options)
      .then((socket) => connect({ ...(options as ConnectionOptions), socket }))
      .then(
        (socket) => done?.(null, socket),
        (error) => done?.(error, undefined as never),
      );
  }

  #openTunnel({ host, port, tunnelSignal: signal }: TunnelOptions): Promise<Duplex> {
    const proxy = this.#proxy;
    const target = `${host?.includes(":") ? `[${host}]` : host}:${port}`;
    return new Promise((resolve, reject) => {
      const options = viaProxy(proxy, target, { host: target, "user-agent": "bumpline" });
      const { secureContext } = this.options;
      const request = options.protocol === "https:" ? httpsRequest : httpRequest;
      request({ ...options, ...{ secureContext }, method: "CONNECT", agent: false, signal })
        .on("connect", ({ statusCode = 0, headers }, socket) => {
          if (statusCode >= 200 && statusCode < 300) return resolve(socket);
          socket.destroy();
          reject(proxyRefusal(proxy, target, statusCode, headers["proxy-authenticate"]));
        })
        .on("error", (error) => reject(proxyUnreachable(proxy, messageOf(error) || `${codeOf(error)}`, error)))
        .end();
    });
  }
}
