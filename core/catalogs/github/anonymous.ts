import { BumplineError, hasFault, isTransient } from "../../base/errors.ts";
import { cloneUrl } from "../../clients/github/endpoints.ts";
import { hasStatus } from "../../clients/github/errors.ts";
import type { FetchOptions, Snapshot } from "../../model/catalog.ts";
import { lsRefs } from "../git/ls-refs.ts";
import { AccessUnknownError } from "../read.ts";
import { clientFor, githubCatalog, type Host, withToken } from "./index.ts";
import { noSuchRepository } from "./names.ts";
import type { ListItems, ListName, RepositoryName } from "./types.ts";

/** `absent`: the API answered 404, as it does for what the token cannot see. */
type Visibility = { is: "public"; proof: string | undefined } | { is: "private" | "absent" | "unknown" };

/**
 * A list for a caller with no token. The service's token only raises the rate limit: git is asked without it, and the
 * API with it only after GitHub has said, during this same fetch, that the repository is public. In every other case
 * the call is anonymous, so GitHub itself decides, and a private repository takes the same path as a missing one.
 */
export async function fetchForAnyone<Name extends ListName>(
  host: Host,
  serviceToken: () => Promise<string | undefined>,
  repository: RepositoryName,
  name: Name,
  options: FetchOptions<ListItems[Name]>,
): Promise<Snapshot<ListItems[Name]>> {
  const seen: { visibility?: Visibility } = {};

  async function apiToken(required: boolean) {
    const token = await serviceToken();
    if (!token) return undefined;
    seen.visibility = await visibilityOf(host, token, repository, options.previous?.proof);
    if (seen.visibility.is === "public") return token;
    if (!required) return undefined;
    // GraphQL cannot be called anonymously; an anonymous REST call that succeeds is proof too.
    await githubCatalog(withToken(host, undefined), repository, "listed-tags").fetch({ enough: () => true });
    return token;
  }

  try {
    const snapshot = await githubCatalog({ ...host, apiToken, hidesDrafts: true }, repository, name).fetch(options);
    return { ...snapshot, proof: seen.visibility?.is === "public" ? seen.visibility.proof : undefined };
  } catch (error) {
    if (!seen.visibility || seen.visibility.is === "public") throw error;
    // Whatever else failed, a repository that turned private must not be served stale. Its existence was no secret.
    if (seen.visibility.is === "private" && options.previous) throw noSuchRepository(repository);
    // The anonymous allowance is small, and a server in private mode has none, so git is asked too.
    if (hasFault(error, "rate-limited", "denied") && (await gitRefuses(host, repository))) {
      // Git also refuses while it throttles, so its refusal alone does not show that a repository is missing.
      const mayBePublic = seen.visibility.is === "unknown" && error.fault === "rate-limited";
      throw mayBePublic ? new AccessUnknownError(error.message, error.retryAt) : noSuchRepository(repository);
    }
    throw error;
  }
}

function gitRefuses({ http, endpoints }: Host, repository: RepositoryName): Promise<boolean> {
  return lsRefs(http, cloneUrl(endpoints, repository)).then(
    () => false,
    (error) => hasStatus(error, 401, 404),
  );
}

async function visibilityOf(
  host: Host,
  token: string,
  { owner, repo }: RepositoryName,
  proof: string | undefined,
): Promise<Visibility> {
  const github = await clientFor(host, token);
  try {
    const reply = await github.rest.repos.get({ owner, repo, headers: proof ? { "if-none-match": proof } : {} });
    if (proof && Number(reply.status) === 304) return { is: "public", proof };
    const isPublic = reply.data?.private === false && (reply.data.visibility ?? "public") === "public";
    return isPublic ? { is: "public", proof: reply.headers.etag } : { is: reply.data?.private ? "private" : "unknown" };
  } catch (error) {
    if (!isTransient(error)) return { is: hasStatus(error, 404) ? "absent" : "unknown" };
    if (error.fault === "rate-limited") throw error;
    // The error's own words hold the URL, which after a redirect tells of a renamed private repository.
    throw new BumplineError(error.fault, "GitHub's API is not answering", { retryAt: error.retryAt });
  }
}
