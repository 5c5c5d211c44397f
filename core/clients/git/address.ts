/** How git reaches a remote without its credentials showing in a command line, a stored URL or a log. */
import { lookup } from "node:dns/promises";
import { isIP } from "node:net";
import { resolve } from "node:path";
import { BumplineError, invalid } from "../../base/errors.ts";
import type { Masker } from "../../base/text/masker.ts";
import type { AddressGuard } from "../http/types.ts";
import { displayUrl, parseHttpUrl, unescaped } from "../http/url.ts";
import type { GitConfigEntry, GitHost, GitOptions } from "./command.ts";

const CREDENTIAL_HELPER = `!f() { printf 'username=%s\\npassword=%s\\n' "$BUMPLINE_GIT_USER" "$BUMPLINE_GIT_PASSWORD"; }; f`;

export interface GitAddress {
  url: string;
  username?: string;
  password?: string;
}

export interface AddressOptions extends Pick<GitHost, "guard"> {
  /** What a relative path starts from. */
  workingDirectory?: string;
  masker: Masker;
}

export const isHttp = (url: string) => /^https?:\/\//i.test(url);

/** Moves credentials out of the URL, and makes a path absolute. */
export function normalizeAddress(given: GitAddress, services: AddressOptions): GitAddress {
  const text = given.url.trim();
  if (!isHttp(text)) {
    if (services.guard) throw invalid(`hosted pipelines reach git over http or https only, not ${displayUrl(text)}`);
    if (text.startsWith("-")) throw invalid(`"${text}" is not a git URL`);
    return { url: /^[^/]+:/.test(text) ? text : resolve(services.workingDirectory ?? "", text) };
  }
  const url = parseHttpUrl(text);
  const password = given.password || unescaped(url.password);
  const username = given.username || unescaped(url.username) || (password && "oauth2");
  if (/[\r\n\0]/.test(username + password)) throw invalid(`the credentials for ${displayUrl(text)} hold a line end`);
  // A token may stand alone, in the user's place.
  services.masker.add(password || unescaped(url.username));
  return { url: url.origin + url.pathname.replace(/\/+$/, ""), ...(username && { username, password }) };
}

/** What a command that talks to a normalized address needs. */
export async function remoteOptions(
  { url, username, password = "" }: GitAddress,
  guard?: AddressGuard,
): Promise<GitOptions> {
  if (!isHttp(url)) return {};
  const settings = guard ? await pinAddresses(new URL(url), guard) : [];
  if (!username) return { settings };
  // The empty entry drops the user's own helpers, which would store the password. Ours answers for this host alone.
  settings.push(["credential.helper", ""], [`credential.${new URL(url).origin}.helper`, CREDENTIAL_HELPER]);
  return { settings, env: { BUMPLINE_GIT_USER: username, BUMPLINE_GIT_PASSWORD: password } };
}

/** Git may connect only to the addresses that the guard has seen. */
async function pinAddresses(url: URL, guard: AddressGuard): Promise<GitConfigEntry[]> {
  guard.checkUrl(url);
  const settings: GitConfigEntry[] = [["http.followRedirects", "false"]];
  if (isIP(url.hostname.replace(/^\[|\]$/g, ""))) return settings;
  const found = await lookup(url.hostname, { all: true }).catch((cause) => {
    throw new BumplineError("unavailable", `cannot find the host ${url.hostname}`, { cause });
  });
  for (const { address } of found) guard.checkAddress(url.hostname, address);
  const addresses = found.map(({ address, family }) => (family === 6 ? `[${address}]` : address));
  const port = url.port || (url.protocol === "https:" ? 443 : 80);
  return [...settings, ["http.curloptResolve", `${url.hostname}:${port}:${addresses.join(",")}`]];
}
