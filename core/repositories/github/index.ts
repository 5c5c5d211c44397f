/** GitHub through its API, with no clone. */

import { withToken } from "../../catalogs/github/index.ts";
import { readReleaseNotes } from "../../catalogs/github/release-notes.ts";
import { cloneUrl, endpointsFor } from "../../clients/github/endpoints.ts";
import { withGetCache, withRetries } from "../../clients/http/retry.ts";
import type { ReleaseOrigin } from "../../model/kind.ts";
import type { GitHubSpec } from "../../model/scm-specs.ts";
import type { RepositoryContext } from "../context.ts";
import type { Forge } from "../forge.ts";
import { compareBranches } from "./branches.ts";
import { createCommits, createTag } from "./commits.ts";
import { objectReader } from "./objects.ts";
import { moveRef, readRef } from "./refs.ts";
import { openSession, type Session } from "./session.ts";

export async function connect(spec: GitHubSpec, context: RepositoryContext): Promise<Forge> {
  const session = await openSession(spec, context);
  const { name, repo, endpoints, credentials } = session;
  const address = { url: cloneUrl(endpoints, repo), username: credentials?.username, password: credentials?.token };
  return {
    remote: {
      name,
      address,
      ...objectReader(session, address),
      compareBranches: (branches) => compareBranches(session, branches),
      commit: (parent, drafts, branch) => createCommits(session, parent, drafts, branch),
      readRef: (ref) => readRef(session, ref),
      moveRef: (ref, move) => moveRef(session, ref, move),
      tag: (...tag) => createTag(session, ...tag),
    },
    hasCredentials: credentials !== undefined,
    pullRequests: async (branches, onParent) =>
      (await import("./pull-requests.ts")).openPullRequests(session, branches, onParent),
    releaseNotes: (origin, from) => releaseNotes(session, origin, from),
  };
}

async function releaseNotes({ context, endpoints, credentials }: Session, origin: ReleaseOrigin, from?: string) {
  const { services, shared } = context;
  const isSameServer = origin.serverUrl === endpoints.serverUrl;
  const host = {
    // The client that sources share, which has most likely read the same page already.
    http: await shared("http", async () => withGetCache(withRetries(services.http, services))),
    endpoints: isSameServer ? endpoints : endpointsFor(services.env, origin.serverUrl),
    now: services.now,
  };
  return readReleaseNotes(withToken(host, isSameServer ? credentials?.token : undefined), origin, from);
}
