import type { QueryParameter } from "../../../../../core/lookup/parameters.ts";

/** By the names of the API's parameters, with no empty value. */
export type Filter = Partial<Record<QueryParameter, string>>;

export interface Question {
  /** As `owner/repo`. */
  repository: string;
  filter: Filter;
}

/** Leaves nothing that Markdown, or a shell's quotes, would take for its own. */
function encode(text: string): string {
  const escaped = (character: string) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(text)
    .replace(/[!'()*]/g, escaped)
    .replaceAll("%2F", "/")
    .replaceAll("%2C", ",");
}

/** With its `?`, or empty. */
export function searchOf(parameters: Record<string, string>): string {
  const pairs = Object.entries(parameters).map(([name, value]) => `${name}=${encode(value)}`);
  return pairs.length > 0 ? `?${pairs.join("&")}` : "";
}

export function answerPath({ repository, filter }: Question, extra: Record<string, string> = {}): string {
  return `/v1/latest/${repository}${searchOf({ ...filter, ...extra })}`;
}

export function badgePath({ repository, filter }: Question): string {
  return `/badge/${repository}.svg${searchOf(filter)}`;
}

export function pageAddress({ repository, filter }: Question): string {
  return `#/latest/${repository}${searchOf(filter)}`;
}

const GITHUB_HOST = /^(?:(?:www|api|codeload|ssh)\.)?github\.(?:com|dev)$|^raw\.githubusercontent\.com$/;
/** A scheme, credentials, a host and a port; or git's `user@host:`; or a bare host, known by its dot. */
const ORIGIN = /^(?:[a-z+]+:\/\/(?:[^/]*@)?([^/:]+)(?::\d+)?\/|[\w-]+@([^/:]+):|([\w-]+(?:\.[\w-]+)+)\/)/i;
const NAMES = /^(\w[\w.-]*)\/(?!\.\.?(?![\w.-]))([\w.-]+?)(?:\.git)?(?:[/?#@].*)?$/;

/** The `owner/repo` in what someone typed or pasted: that itself, or any address on GitHub or on `server`. */
export function repositoryIn(given: string, server: string): string | undefined {
  const text = given.trim().replace(/^(?:gh repo clone|git clone) +|^github:/i, "");
  const [origin = "", ...hosts] = ORIGIN.exec(text) ?? [];
  const host = hosts.find(Boolean)?.toLowerCase();
  if (host && !GITHUB_HOST.test(host) && host !== new URL(server).hostname) return undefined;
  const path = text.slice(origin.length).replace(host ? /^(?:api\/v3\/)?repos\/(?=.+\/.)/ : /^\//, "");
  const [, owner, repo] = NAMES.exec(path) ?? [];
  return owner && repo ? `${owner}/${repo}` : undefined;
}
