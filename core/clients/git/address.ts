import { resolve } from "node:path";
import { invalid } from "../../base/errors.ts";
import type { Masker } from "../../base/text/masker.ts";
import { displayUrl, isHttp, parseHttpUrl, unescaped } from "../http/url.ts";
import type { GitHost } from "./command.ts";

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
