import { invalid } from "../../base/errors.ts";

const CREDENTIALS = /^([a-z][a-z0-9+.-]*:\/\/)[^/]*@/i;
/** A password with a bare `/` in it, or with no scheme before it. A port is no password. */
const LOOSE_CREDENTIALS = /^([a-z][a-z0-9+.-]*:\/\/)?[^/@:[]+:(?!\d*(?:[/?#]|$)).*@/is;

export function parseHttpUrl(text: string, base?: URL): URL {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  if (url?.protocol !== "http:" && url?.protocol !== "https:") {
    throw invalid(`"${displayUrl(text)}" is not an http or https URL`);
  }
  return url;
}

export const isHttp = (url: string) => /^https?:\/\//i.test(url);

/** A URL that is safe to print: without credentials, and without its query, which often holds a key. */
export function displayUrl(url: string): string {
  return url
    .replace(CREDENTIALS, "$1")
    .replace(LOOSE_CREDENTIALS, "$1")
    .replace(/[?#].*$/s, "");
}

/** The host name, or an address without the brackets of IPv6. */
export function bareHost(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, "");
}

export function portOf(url: URL): number {
  return Number(url.port || (url.protocol === "https:" ? 443 : 80));
}

/** Credentials follow a redirect within their origin, and from http to https on the same host. */
export function keepsCredentials(from: URL, to: URL): boolean {
  const isUpgrade = from.protocol === "http:" && to.protocol === "https:" && from.hostname === to.hostname;
  return isUpgrade || from.origin === to.origin;
}

export function basicAuth(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}`;
}

/** Percent-decodes a part of a URL. One with a stray `%` is left as it is. */
export function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
