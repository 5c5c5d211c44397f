import * as z from "zod";
import { BumplineError } from "../../base/errors.ts";
import { checkName } from "../../catalogs/github/names.ts";
import { checked } from "../../catalogs/github/replies.ts";
import { createGitHubClient, type GitHubClient } from "../../clients/github/client.ts";
import { type Credentials, resolveCredentials } from "../../clients/github/credentials.ts";
import { type Endpoints, endpointsFor } from "../../clients/github/endpoints.ts";
import { GitHubError, hasStatus } from "../../clients/github/errors.ts";
import { withRetries } from "../../clients/http/retry.ts";
import type { Draft } from "../../model/repository.ts";
import type { GitHubSpec } from "../../model/scm.ts";
import type { RepositoryContext } from "../context.ts";
import { missingPermission, missingToken } from "../errors.ts";
import { WriteLimiter } from "./write-limiter.ts";

export const objectId = z.string().regex(/^[0-9a-f]{40,64}$/);

/** What a write needs, in the words of GitHub's token settings. */
export type Permission = "contents: write" | "pull-requests: write" | "contents: write and workflows: write";

export function permissionFor({ files }: Draft): Permission {
  const isWorkflow = files.some(({ path }) => path.startsWith(".github/workflows/"));
  return isWorkflow ? "contents: write and workflows: write" : "contents: write";
}

/** One repository on GitHub, with the credentials and the client for it. */
export interface Session {
  spec: GitHubSpec;
  endpoints: Endpoints;
  credentials: Credentials | undefined;
  github: GitHubClient;
  /** For Octokit's parameters. */
  repo: { owner: string; repo: string };
  name: string;
  context: RepositoryContext;
  /** Keeps under GitHub's rate limits, and sends a call again only when a limit refused it. */
  write<T>(permission: Permission, call: () => Promise<T>): Promise<T>;
}

export async function openSession(spec: GitHubSpec, context: RepositoryContext): Promise<Session> {
  const { services, shared } = context;
  const repo = { owner: spec.owner, repo: spec.repository };
  checkName(repo);
  const endpoints = endpointsFor(services.env, spec.url);
  // No cache of replies: publishing must see the repository as it is now.
  const http = withRetries(services.http, services);
  const hide = (secret: string) => services.masker.add(secret);
  const credentials = await resolveCredentials(spec, endpoints, { ...services, http, shared, hide });
  const limiter = await shared(
    `write limiter ${endpoints.apiUrl} ${credentials?.token}`,
    async () => new WriteLimiter(services),
  );
  const github = createGitHubClient({ http, endpoints, token: credentials?.token, now: services.now });
  const name = `${repo.owner}/${repo.repo}`;

  async function write<T>(permission: Permission, call: () => Promise<T>): Promise<T> {
    if (!credentials) throw missingToken(`writing to ${name}`);
    try {
      return await limiter.send(call, permission === "pull-requests: write");
    } catch (error) {
      if (!(error instanceof GitHubError)) throw error;
      if (error.status === 401) throw badToken(name, error);
      // Catching up with a base that has changed a workflow can need this too.
      if (/refusing to allow .* workflow/.test(error.detail)) throw missingPermission(name, "workflows: write", error);
      // GitHub answers a write without the permission as if there were nothing to write to.
      const isRefused = error.fault === "denied" || error.status === 404;
      throw isRefused ? missingPermission(name, adviceOn(permission, error), error) : error;
    }
  }
  return { spec, endpoints, credentials, github, repo, name, context, write };
}

function adviceOn(permission: Permission, { detail }: GitHubError): string {
  const setting = `, and turn on "Allow GitHub Actions to create and approve pull requests" in the repository's settings`;
  return /Actions is not permitted/.test(detail) ? permission + setting : permission;
}

export function badToken(name: string, cause: unknown): BumplineError {
  return new BumplineError("denied", `GitHub refuses the token for ${name} as wrong or expired: replace it`, { cause });
}

/** A reply's data, checked. */
export async function dataOf<T>(reply: Promise<{ data: unknown }>, schema: z.ZodType<T>, what: string): Promise<T> {
  return checked(schema, (await reply).data, what);
}

export function ifMissing(error: unknown): undefined {
  if (hasStatus(error, 404)) return undefined;
  throw error;
}

const named = z.object({ name: z.string(), owner: z.object({ login: z.string() }) });
const repository = named.extend({
  node_id: z.string().optional(),
  default_branch: z.string().optional(),
  parent: named.nullish(),
});

/** Costs a request, so a plain run does without it. */
export function describeRepository({ github, repo, endpoints, name, context }: Session) {
  return context.shared(`repository ${endpoints.apiUrl} ${name}`, () =>
    dataOf(github.rest.repos.get(repo), repository, "repository"),
  );
}
