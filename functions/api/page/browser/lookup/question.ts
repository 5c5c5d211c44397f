import type { QueryParameter } from "../../../../../core/lookup/parameters.ts";

/** By the names of the API's parameters, with no empty value. */
export type Filter = Partial<Record<QueryParameter, string>>;

export interface Question {
  /** As `owner/repo`, or a package's `TYPE:NAME`. */
  repository: string;
  filter: Filter;
}

const PACKAGE = /^(docker|helm|npm|pypi|maven|go|cargo|git):(?!\/\/)(\S+)$/;

export function packageOf(repository: string): { type: string; name: string } | undefined {
  const [, type, name] = PACKAGE.exec(repository) ?? [];
  return type && name ? { type, name } : undefined;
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

const encodeName = (name: string) => encode(name).replaceAll("%40", "@").replaceAll("%3A", ":");

function packagePath(repository: string): string | undefined {
  const found = packageOf(repository);
  return found && `packages/${found.type}/${encodeName(found.name)}`;
}

export function answerPath({ repository, filter }: Question, extra: Record<string, string> = {}): string {
  return `/v1/${packagePath(repository) ?? `latest/${repository}`}${searchOf({ ...filter, ...extra })}`;
}

export function badgePath({ repository, filter }: Question): string {
  return `/badge/${packagePath(repository) ?? repository}.svg${searchOf(filter)}`;
}

export function pageAddress({ repository, filter }: Question): string {
  return `#/latest/${encodeName(repository)}${searchOf(filter)}`;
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

/** The pages of well-known registries, and image names, each with the type of its package. */
const PACKAGE_PAGES: [type: string, page: RegExp][] = [
  ["npm", /^npmjs\.com\/package\/((?:@[^/]+\/)?[^/]+)/],
  ["npm", /^(@[^/]+\/[^/]+)$/],
  ["pypi", /^pypi\.org\/project\/([^/]+)/],
  ["cargo", /^crates\.io\/crates\/([^/]+)/],
  ["go", /^pkg\.go\.dev\/([^@]+)/],
  ["maven", /^(?:central\.sonatype|mvnrepository)\.com\/artifact\/([^/]+\/[^/]+)/],
  ["docker", /^hub\.docker\.com\/(?:_\/([^/]+)|r\/([^/]+\/[^/]+))/],
  ["docker", /^((?:docker\.io|ghcr\.io|quay\.io|gcr\.io|registry\.k8s\.io|public\.ecr\.aws)\/[^:@]+)/],
  ["git", /^([\w-]+(?:\.[\w-]+)+(?::\d+)?\/.+?)(?:\.git)?(?:\/-\/.*)?$/],
];

/** What someone typed or pasted, as `owner/repo` or `TYPE:NAME`. The service checks a package's name. */
export function subjectIn(given: string, server: string): string | undefined {
  const text = given.trim().replace(/^[a-z]+:(?!\/)/i, (type) => type.toLowerCase());
  // A browser would resolve these, and ask for another route.
  if (/(^|[/:])\.\.?(\/|$)/.test(text)) return undefined;
  const known = packageOf(text) ? text : repositoryIn(text, server);
  if (known) return known;
  const address = text
    .replace(/^[\w-]+@([^/:]+):/, "$1/")
    .replace(/^[a-z+]+:\/\/(?:[^/]*@)?(?:www\.)?/i, "")
    .replace(/\/*(?:[?#].*)?$/, "");
  if (GITHUB_HOST.test(address.split("/")[0] ?? "")) return undefined;
  for (const [type, page] of PACKAGE_PAGES) {
    const name = page.exec(address)?.slice(1).find(Boolean);
    if (name && !/\s/.test(name)) return `${type}:${type === "maven" ? name.replace("/", ":") : name}`;
  }
  return undefined;
}
