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
