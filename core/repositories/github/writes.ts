/** Sends a repository's writes: within the token's budget, again while GitHub lags, and with advice when it refuses. */
import { createHash } from "node:crypto";
import { BumplineError } from "../../base/errors.ts";
import type { Credentials } from "../../clients/github/credentials.ts";
import type { Endpoints } from "../../clients/github/endpoints.ts";
import { GitHubError } from "../../clients/github/errors.ts";
import { WriteBudgets } from "../../clients/github/write-budget.ts";
import type { Draft } from "../../model/repository.ts";
import type { RepositoryContext } from "../context.ts";
import { badToken, missingPermission, missingToken, NotReady, WORKFLOW_REFUSAL, workflowRefused } from "../errors.ts";

/**
 * For a few seconds after a write, parts of GitHub may not know of it. Then they answer the next write with one of these,
 * which has had no effect.
 */
const LAG = [
  // A new pull request.
  /could not resolve to a node/i,
  /is in (unstable|clean) status/i,
  // A branch that was just made or moved.
  /no commits between|\bhead invalid|sha can't be blank/i,
  /(base|head) branch was modified/i,
  /reference (update failed|cannot be updated)/i,
];
const LAG_PAUSES_MS = [300, 1000, 2500];
/** GitHub names no time for this limit on new pull requests. */
const TOO_QUICK = { words: /was submitted too quickly/i, pauseMs: 60_000 };

/** What a write needs of a token. `workflows` includes `contents`. */
export type Permission = "contents" | "pull-requests" | "workflows";
export type Write = <T>(permission: Permission, call: () => Promise<T>) => Promise<T>;

export function permissionFor({ files }: Draft): Permission {
  return files.some(({ path }) => path.startsWith(".github/workflows/")) ? "workflows" : "contents";
}

export function writerFor(
  name: string,
  { apiUrl }: Endpoints,
  credentials: Credentials | undefined,
  context: RepositoryContext,
): Write {
  if (!credentials) return () => Promise.reject(missingToken(`writing to ${name}`));
  const { services, shared } = context;
  // GitHub counts an App's writes by installation, whichever of its tokens makes them.
  const account = createHash("sha256")
    .update(`${apiUrl} ${credentials.installation ?? credentials.token}`)
    .digest("hex");

  return async (permission, call) => {
    const budgets = services.writeBudgets ?? (await shared("write budgets", async () => new WriteBudgets()));
    // The permissions with which this run has written to the repository.
    const used = await shared(`writes ${account} ${name}`, async () => new Set<Permission>());
    const send = () => call().catch((error) => Promise.reject(asRateLimit(error, services.now())));
    for (let attempt = 0; ; attempt++) {
      try {
        const reply = await budgets.send(account, services, send, permission === "pull-requests");
        used.add(permission);
        if (permission === "workflows") used.add("contents");
        return reply;
      } catch (error) {
        if (!(error instanceof GitHubError)) throw error;
        if (!LAG.some((words) => words.test(error.detail)))
          throw explain(name, permission, error, used.has(permission));
        const pause = LAG_PAUSES_MS[attempt];
        if (pause === undefined || used.size === 0) throw new NotReady(error);
        await services.sleep(pause);
      }
    }
  };
}

/** GitHub's own refusal, also from inside an error that adds advice to it. */
export function refusalIn(error: unknown): GitHubError | undefined {
  if (error instanceof GitHubError) return error;
  return error instanceof BumplineError ? refusalIn(error.cause) : undefined;
}

function asRateLimit(error: unknown, now: number): unknown {
  if (!(error instanceof GitHubError) || !TOO_QUICK.words.test(error.detail)) return error;
  return new BumplineError("rate-limited", error.message, { retryAt: now + TOO_QUICK.pauseMs });
}

/** Advice is given only where GitHub's words show the cause. It also says 403 for an archive, single sign-on and more. */
function explain(name: string, permission: Permission, error: GitHubError, isGranted: boolean): BumplineError {
  const { status, detail } = error;
  if (status === 401) return badToken(name, error);
  // Catching up with a base that has changed a workflow can need this too.
  if (WORKFLOW_REFUSAL.test(detail)) return workflowRefused(name, error);
  if (/Actions is not permitted/.test(detail)) {
    const setting = `"Allow GitHub Actions to create and approve pull requests"`;
    return new BumplineError("denied", `${detail} Turn on ${setting} in the settings of ${name}`, { cause: error });
  }
  if (!lacksPermission(error) || (isGranted && permission === "pull-requests")) return error;
  // A token that may write contents can still be refused a ref or a merge whose commits change a workflow.
  return permission === "workflows" || isGranted
    ? workflowRefused(name, error)
    : missingPermission(name, `${permission}: write`, error);
}

/** GitHub may answer a call without the permission as if there were nothing there. */
export function lacksPermission({ status, type, detail }: GitHubError): boolean {
  return (
    status === 404 || type === "INSUFFICIENT_SCOPES" || /not accessible|correct permissions|^not found/i.test(detail)
  );
}
