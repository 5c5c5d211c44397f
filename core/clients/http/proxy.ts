import type { Environment } from "../../base/environment.ts";

const LOOPBACK = /^(localhost|127\.\d+\.\d+\.\d+|\[::1\])$/;

/** The proxy for a URL, by the rules that Go programs follow. Loopback is never proxied. */
export function proxyFor(url: URL, env: Environment): string | undefined {
  const read = (name: string) => env[name.toUpperCase()] || env[name];
  const proxy = read(url.protocol === "https:" ? "https_proxy" : "http_proxy");
  if (!proxy || LOOPBACK.test(url.hostname)) return undefined;
  const exceptions = (read("no_proxy") ?? "").toLowerCase().split(/[\s,]+/);
  if (exceptions.some((exception) => covers(exception, url))) return undefined;
  return proxy.includes("://") ? proxy : `http://${proxy}`;
}

function covers(exception: string, url: URL): boolean {
  if (exception === "*") return true;
  const [, host, port] = /^(.+?)(?::(\d+))?$/.exec(exception) ?? [];
  if (!host || (port && port !== (url.port || (url.protocol === "https:" ? "443" : "80")))) return false;
  const domain = host.replace(/^\*?\./, "");
  return url.hostname === host || url.hostname.endsWith(`.${domain}`);
}
