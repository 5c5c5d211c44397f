/** The home repository stands in for the folder in which one would run the manifests. */
import * as z from "zod";
import { BumplineError, hasFault } from "../../base/errors.ts";
import { resolveCredentials } from "../../clients/github/credentials.ts";
import { endpointsFor } from "../../clients/github/endpoints.ts";
import { withRetries } from "../../clients/http/retry.ts";
import type { RunContext } from "../../engine/types.ts";
import type { Scm } from "../../model/pipeline.ts";
import type { Tree } from "../../workspace/types.ts";
import { emptyTree } from "./empty-tree.ts";

export interface HomeRepository {
  owner: string;
  repository: string;
  branch: string;
}

/** With no branch given, asks GitHub for the default one. */
export async function resolveHomeRepository(
  name: string,
  branch: string | undefined,
  run: RunContext,
): Promise<HomeRepository> {
  const [owner = "", repository = ""] = name.split("/");
  if (branch !== undefined) return { owner, repository, branch };
  const { services, shared } = run;
  const endpoints = endpointsFor(services.env);
  const http = withRetries(services.http, services);
  const hide = (secret: string) => services.masker.add(secret);
  const token = (await resolveCredentials({}, endpoints, { ...services, http, shared, hide }))?.token;
  const { createGitHubClient } = await import("../../clients/github/client.ts");
  try {
    const { data } = await createGitHubClient({ http, endpoints, token }).rest.repos.get({ owner, repo: repository });
    return { owner, repository, branch: z.object({ default_branch: z.string() }).parse(data).default_branch };
  } catch (error) {
    if (!hasFault(error, "not-found")) throw error;
    const hint = token ? "or the pipeline's token cannot see it" : "and a private one needs the secret GITHUB_TOKEN";
    throw new BumplineError("not-found", `the home repository ${name} was not found, ${hint}`, { cause: error });
  }
}

export function homeScm(home: HomeRepository, settings: object = {}): Scm {
  return { kind: "github", spec: { ...home, ...settings }, place: { file: `${home.owner}/${home.repository}` } };
}

export async function openHomeTree(home: HomeRepository | undefined, run: RunContext): Promise<Tree> {
  if (!home) return emptyTree(run.services);
  const { openRepository } = await import("../../repositories/steps/tree.ts");
  return openRepository(homeScm(home, { workingbranch: false, force: false }), "home", run);
}
