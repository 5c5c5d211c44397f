import * as z from "zod";
import { checkName } from "../../catalogs/github/names.ts";
import { checked } from "../../catalogs/github/replies.ts";
import { createGitHubClient, type GitHubClient } from "../../clients/github/client.ts";
import { type CredentialSpec, type Credentials, resolveCredentials } from "../../clients/github/credentials.ts";
import { type Endpoints, endpointsFor } from "../../clients/github/endpoints.ts";
import { hasStatus } from "../../clients/github/errors.ts";
import { withRetries } from "../../clients/http/retry.ts";
import type { GitHubSpec } from "../../model/scm-specs.ts";
import type { RepositoryContext } from "../context.ts";
import { type Write, writerFor } from "./writes.ts";

export const objectId = z.string().regex(/^[0-9a-f]{40,64}$/);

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
  write: Write;
}

export async function openSession(spec: GitHubSpec, context: RepositoryContext): Promise<Session> {
  const repo = { owner: spec.owner, repo: spec.repository };
  checkName(repo);
  const { endpoints, credentials, github } = await logIn(spec, context);
  const name = `${repo.owner}/${repo.repo}`;
  const write = writerFor(name, endpoints, credentials, context);
  return { spec, endpoints, credentials, github, repo, name, context, write };
}

export async function logIn(spec: CredentialSpec & { url?: string }, { services, shared }: RepositoryContext) {
  const endpoints = endpointsFor(services.env, spec.url);
  // No cache of replies: publishing must see the repository as it is now.
  const http = withRetries(services.http, services);
  const hide = (secret: string) => services.masker.add(secret);
  const credentials = await resolveCredentials(spec, endpoints, { ...services, http, shared, hide });
  const github = createGitHubClient({ http, endpoints, token: credentials?.token, now: services.now });
  return { endpoints, credentials, github };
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
