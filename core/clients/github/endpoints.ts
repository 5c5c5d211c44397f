import type { Environment } from "../../base/environment.ts";
import { parseHttpUrl } from "../http/url.ts";

/** Where one GitHub installation answers. None has a trailing slash. */
export interface Endpoints {
  /** For git and for links, such as `https://github.com`. */
  serverUrl: string;
  apiUrl: string;
  graphqlUrl: string;
}

/** Hosts whose API lives on a subdomain: github.com, and Enterprise Cloud with data residency. */
const CLOUD_HOST = /^(?:www\.|api\.)?(github\.com|[^.]+\.ghe\.com)$/;

/**
 * A manifest's `url` wins over the variables of GitHub Actions. Variables that are not set follow from those that are,
 * so an Enterprise token never goes to github.com because one was left out.
 */
export function endpointsFor(env: Environment, url?: string): Endpoints {
  if (url?.trim()) return endpointsOfServer(normalizeUrl(url));
  const [server, api, graphql] = [env.GITHUB_SERVER_URL, env.GITHUB_API_URL, env.GITHUB_GRAPHQL_URL].map((value) =>
    value?.trim() ? normalizeUrl(value) : undefined,
  );
  const known = endpointsOfServer(server ?? api ?? graphql?.replace(/(\/api)?\/graphql$/, "") ?? "https://github.com");
  return {
    serverUrl: known.serverUrl,
    apiUrl: api ?? known.apiUrl,
    graphqlUrl: graphql ?? (api ? `${api.replace(/\/v3$/, "")}/graphql` : known.graphqlUrl),
  };
}

export function cloneUrl({ serverUrl }: Endpoints, { owner, repo }: { owner: string; repo: string }): string {
  return `${serverUrl}/${encodeURIComponent(owner)}/${encodeURIComponent(repo)}.git`;
}

function normalizeUrl(text: string): string {
  const url = parseHttpUrl(text.includes("://") ? text.trim() : `https://${text.trim()}`);
  return url.origin + url.pathname.replace(/\/+$/, "");
}

function endpointsOfServer(url: string): Endpoints {
  const cloud = CLOUD_HOST.exec(new URL(url).host)?.[1];
  if (cloud) {
    const apiUrl = `https://api.${cloud}`;
    return { serverUrl: `https://${cloud}`, apiUrl, graphqlUrl: `${apiUrl}/graphql` };
  }
  const serverUrl = url.replace(/\/api\/v3$/, "");
  return { serverUrl, apiUrl: `${serverUrl}/api/v3`, graphqlUrl: `${serverUrl}/api/graphql` };
}
