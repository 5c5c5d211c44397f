/** Where a repository's submodules come from. */
import { posix } from "node:path";
import { invalid } from "../../base/errors.ts";
import { isHttp } from "../http/url.ts";
import type { GitAddress } from "./address.ts";

export const MAX_SUBMODULE_DEPTH = 5;
const REMOTE = /^(https?|ssh|git):\/\/|^([\w.-]+@)?[\w.-]{2,}:(?!\/\/|:)/;
/** A forge's own ssh addresses, whose paths serve over https too. Another port may be another server, or lay paths out differently. */
const [SSH_URL, SCP_FORM] = [/^ssh:\/\/git@([^/:]+)(?::22)?\/(.+)$/, /^git@([^/:]+):\/?(.+)$/];
const SECTION = /^\s*\[((?:"(?:\\.|[^"\\])*"|[^\]"])*)\]/;

/** Each submodule's URL by its path. It is read here, since git itself is not at hand everywhere. */
export function parseGitmodules(text: string): Map<string, string> {
  const sections = new Map<string, Record<string, string>>();
  let current: Record<string, string> = {};
  for (const line of text.replace(/\\\r?\n/g, "").split("\n")) {
    const [header = "", title] = SECTION.exec(line) ?? [];
    if (title !== undefined) {
      const [, name] = /^submodule[\s.]+(.*)$/i.exec(title) ?? [];
      current = (name && sections.get(name)) || {};
      if (name) sections.set(name, current);
    }
    const [, key, value = ""] = /^(path|url)\s*=(.*)$/is.exec(line.slice(header.length).trim()) ?? [];
    if (key) current[key.toLowerCase()] = unquote(value);
  }
  return new Map([...sections.values()].flatMap(({ path, url }) => (path && url ? [[path, url]] : [])));
}

/** A value ends at a comment that is not in quotes. */
function unquote(value: string): string {
  const [kept = ""] = /^(?:"(?:\\.|[^"\\])*"|\\.|[^"\\#;])*/.exec(value) ?? [];
  return kept.trim().replace(/\\(.)|"/g, "$1");
}

/** The repository's credentials go to its own host and no other. */
export function submoduleAddress(given: string, outer: GitAddress): GitAddress {
  const isRelative = /^\.\.?\//.test(given);
  if (!isHttp(outer.url)) {
    const [, host = "", path = ""] = /^(\w+:\/\/[^/]*|[^/]+:)?(.*)$/.exec(outer.url) ?? [];
    if (isRelative) return { url: host + posix.join(path, given) };
    return { url: REMOTE.test(outer.url) ? remoteOnly(given) : given };
  }
  const home = new URL(outer.url);
  const [, sshHost, sshPath] = given.match(SSH_URL) ?? given.match(SCP_FORM) ?? [];
  const url = isRelative
    ? new URL(given, `${outer.url}/`).href
    : sshHost === home.hostname
      ? `${home.origin}/${sshPath}`
      : given;
  return isHttp(url) && new URL(url).origin === home.origin ? { ...outer, url } : { url: remoteOnly(url) };
}

/** A remote repository must not name a folder of this machine. */
function remoteOnly(url: string): string {
  if (REMOTE.test(url)) return url;
  throw invalid(`${url} is not a remote address`);
}
