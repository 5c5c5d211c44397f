/** Follows a ref that a file names, such as an action's `v4`. Only the repository knows if it is a tag or a branch. */
import * as z from "zod";
import { hasFault } from "../../base/errors.ts";
import { listBranches } from "../../catalogs/git/branches.ts";
import { resolveCredentials } from "../../clients/github/credentials.ts";
import { endpointsFor } from "../../clients/github/endpoints.ts";
import { ifFound } from "../../clients/http/reply.ts";
import { basicAuth, displayUrl, isHttp } from "../../clients/http/url.ts";
import { credentialFields } from "../../model/github-credentials.ts";
import { defineKind, type ReleaseOrigin, type StepContext } from "../../model/kind.ts";
import { pickVersion, versionFilter } from "../../versions/filter.ts";
import { measureStep } from "../../versions/step.ts";

const spec = z.object({
  url: z.string().min(1).describe("The repository."),
  ref: z.string().min(1).describe("The tag or branch in use."),
  versionfilter: versionFilter.optional().describe("Looks for a higher one. Default: ref itself is taken."),
  key: z.enum(["name", "hash"]).optional().describe("Whether to give the name or the commit. Default: name."),
  token: credentialFields.token,
  app: credentialFields.app,
});

type Spec = z.infer<typeof spec>;

export default defineKind({
  summary: "Finds the successor of a git tag or branch, or its commit. Autodiscovery generates it.",
  spec,
  reach: ({ url }) => (isHttp(url) ? "network" : "process"),

  async source(spec, context) {
    const { url, ref } = spec;
    const { login, onGitHub } = await accessTo(spec, context);
    const view = await context.git({ url, username: login?.username, password: login?.token });
    const authorization = login && basicAuth(login.username, login.token);
    const branches = () =>
      context.shared(JSON.stringify(["branches", url, authorization]), () =>
        isHttp(url) ? listBranches(context.http, url, authorization) : view.refs("branch"),
      );
    const tags = await view.refs("tag");
    const refs = tags.some(({ name }) => name === ref) ? tags : [...tags, ...(await branches())];

    let name = await successorOf(spec, refs);
    if (name !== ref && onGitHub && login) {
      const unreleased = await prereleaseTags(spec, onGitHub, context);
      const released = refs.filter((one) => !unreleased.has(one.name));
      if (unreleased.has(name) && !unreleased.has(ref)) name = await successorOf(spec, released);
    }
    const found = refs.find((one) => one.name === name);
    if (!found) return { heldBack: `${displayUrl(url)} has no tag or branch ${ref}` };
    return spec.key === "hash" ? { value: found.sha } : { value: name, origin: onGitHub && { ...onGitHub, tag: name } };
  },
});

/** The ref in use, unless the filter finds a higher one. */
async function successorOf({ ref, versionfilter }: Spec, refs: readonly { name: string }[]): Promise<string> {
  const names = refs.map(({ name }) => name);
  const best = versionfilter && (await ifFound(pickVersion(names, versionfilter)));
  return best && !measureStep(ref, best.name)?.down ? best.name : ref;
}

type OnGitHub = Omit<ReleaseOrigin, "tag">;

/** The environment's GitHub token goes to the configured server and to no other, since a crawled file gives the URL. */
async function accessTo(spec: Spec, context: StepContext) {
  const endpoints = endpointsFor(context.env);
  const serverUrl = [endpoints.serverUrl, "https://github.com"].find((server) => spec.url.startsWith(`${server}/`));
  const [, owner, repo] = /^\/([^/]+)\/([^/]+?)(?:\.git)?\/?$/.exec(spec.url.slice(serverUrl?.length)) ?? [];
  const onGitHub: OnGitHub | undefined = serverUrl && owner && repo ? { serverUrl, owner, repo } : undefined;
  if (serverUrl === endpoints.serverUrl) return { onGitHub, login: await resolveCredentials(spec, endpoints, context) };
  if (!isHttp(spec.url) || !(spec.token || spec.app)) return { onGitHub, login: undefined };
  const own = endpointsFor({}, new URL(spec.url).origin);
  return { onGitHub, login: await resolveCredentials(spec, own, { ...context, env: {} }) };
}

/** Recent releases that GitHub marks as prereleases, whatever their tags are called. */
async function prereleaseTags({ token, app }: Spec, { serverUrl, owner, repo }: OnGitHub, context: StepContext) {
  if (serverUrl !== endpointsFor(context.env).serverUrl) return new Set<string>();
  const { openLists } = await import("../githubrelease/lists.ts");
  const lists = await openLists({ owner, repository: repo, token, app, typefilter: { prerelease: true } }, context);
  const releases = await lists.recentReleases().catch((error) => {
    if (hasFault(error, "not-found", "denied")) return [];
    throw error;
  });
  return new Set(releases.map(({ name }) => name));
}
