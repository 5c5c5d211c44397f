/** What the `gittag`, `gitbranch` and `gitcommit` kinds see of a repository. */

import { resolve } from "node:path";
import { hasFault, invalid } from "../../base/errors.ts";
import { gitCatalog } from "../../catalogs/git/index.ts";
import { sharingFetch } from "../../catalogs/read.ts";
import { type GitAddress, normalizeAddress } from "../../clients/git/address.ts";
import { gitText, undefinedOnExit1 } from "../../clients/git/command.ts";
import { Mirror } from "../../clients/git/mirror.ts";
import { basicAuth, displayUrl, isHttp } from "../../clients/http/url.ts";
import type { ListReader } from "../../model/catalog.ts";
import type { GitPlace, GitRef, GitView, RefType } from "../../model/git.ts";
import type { Scm } from "../../model/pipeline.ts";
import { pinnedState } from "../branch/state.ts";
import { connectRepository } from "../connect.ts";
import type { RepositoryContext } from "../context.ts";

const PREFIX = { tag: "refs/tags/", branch: "refs/heads/" };
const FORMAT = "--format=%(refname) %(objectname) %(*objectname) %(committerdate:unix)%(*committerdate:unix)";

type Git = (args: string[]) => Promise<string>;

const byName = (a: GitRef, b: GitRef) => Buffer.compare(Buffer.from(a.name), Buffer.from(b.name));

export async function viewOf(
  place: GitPlace,
  scm: Scm | undefined,
  pipelineId: string,
  context: RepositoryContext,
  readList: ListReader,
): Promise<GitView> {
  if (place.url) return remoteView(normalizeAddress({ ...place, url: place.url }, context.services), context, readList);
  if (place.path || !scm) return folderView(place.path ?? ".", context);
  const repository = await connectRepository(scm, pipelineId, context);
  const view = remoteView(repository.remote.address, context, readList);
  const head = async (branch?: string) => (branch ? view.head(branch) : (await pinnedState(repository)).start.sha);
  return { ...view, name: repository.remote.name, head };
}

function folderView(path: string, { services }: RepositoryContext): GitView {
  if (!services.workingDirectory) throw invalid("hosted pipelines have no local repository; give url or scmid");
  const cwd = resolve(services.workingDirectory, path);
  const git: Git = (args) => gitText(services, args, { cwd });
  const commitOf = (name: string) =>
    git(["rev-parse", "--verify", "--quiet", "--end-of-options", `${name}^{commit}`]).catch(undefinedOnExit1);
  return {
    name: cwd,
    refs: async (type) => (await datedRefs(git, type)).sort(byName),
    datedRefs: (type) => datedRefs(git, type),
    head: async (branch) =>
      branch
        ? ((await commitOf(`refs/heads/${branch}`)) ?? commitOf(`refs/remotes/origin/${branch}`))
        : commitOf("HEAD"),
    hasCommit: async (hash) => (await commitOf(hash)) !== undefined,
  };
}

function remoteView(address: GitAddress, context: RepositoryContext, readList: ListReader): GitView {
  const once = <T>(what: string, read: () => Promise<T>) => context.shared(`${what} ${JSON.stringify(address)}`, read);
  const listed = (pattern: string) =>
    once(pattern, async () => (await Mirror.open(address, context, "dates")).runOnRemote(["ls-remote"], [pattern]));
  /** Commits without their files, where the server allows that. */
  const fetched = async <T>(types: RefType[], depth: number | undefined, look: (mirror: Mirror) => Promise<T>) => {
    const mirror = await Mirror.open(address, context, "dates");
    return mirror.inTurn(async () => {
      const refspecs = types.map((type) => `+${PREFIX[type]}*:${PREFIX[type]}*`);
      await mirror.fetch(refspecs, depth, ["--filter=tree:0"]);
      return look(mirror);
    });
  };
  const refs: GitView["refs"] = async (type, options) => {
    const quick = type === "tag" && !options?.objects ? await tagsOverHttp(address, context, readList) : undefined;
    return (quick ?? parseListing(await listed(`${PREFIX[type]}*`), PREFIX[type])).toSorted(byName);
  };
  return {
    name: displayUrl(address.url),
    refs,
    datedRefs: (type) =>
      once(`dated ${type}`, async () =>
        (await refs(type)).length === 0
          ? []
          : fetched([type], 1, (mirror) => datedRefs((args) => mirror.text(args), type)),
      ),
    head: async (branch) =>
      branch
        ? (await refs("branch")).find(({ name }) => name === branch)?.sha
        : /^(\w+)\tHEAD$/m.exec(await listed("HEAD"))?.[1],
    async hasCommit(hash) {
      const all = await once("commits", () =>
        fetched(["branch", "tag"], undefined, (mirror) => mirror.text(["rev-list", "--all"])),
      );
      return `\n${all}`.includes(`\n${hash.toLowerCase()}`);
    },
  };
}

/** Undefined where only git itself can get further: it knows SSH, the user's credential helpers and older servers. */
async function tagsOverHttp(
  { url, username, password = "" }: GitAddress,
  { services, shared }: RepositoryContext,
  readList: ListReader,
): Promise<readonly GitRef[] | undefined> {
  if (!isHttp(url)) return undefined;
  const authorization = username && basicAuth(username, password);
  try {
    return (await readList(sharingFetch(gitCatalog({ url, authorization }, services), shared))).items;
  } catch (error) {
    if (services.guard || !hasFault(error, "denied", "bad-reply", "unavailable")) throw error;
    return undefined;
  }
}

function parseListing(listing: string, prefix: string): GitRef[] {
  const refs = new Map<string, GitRef>();
  for (const [, sha = "", ref = "", peeled] of listing.matchAll(/^(\w+)\t([^\s^]+)(\^\{\})?$/gm)) {
    const name = ref.slice(prefix.length);
    if (ref.startsWith(prefix)) refs.set(name, { name, sha, object: peeled ? refs.get(name)?.object : sha });
  }
  return [...refs.values()];
}

async function datedRefs(git: Git, type: RefType): Promise<GitRef[]> {
  const lines = (await git(["for-each-ref", FORMAT, PREFIX[type]])).split("\n").map((line) => line.split(" "));
  // A tag of a tree or a blob has no date, and is no version.
  return lines
    .filter(([, , , seconds]) => seconds)
    .sort((a, b) => Number(a[3]) - Number(b[3]))
    .map(([ref = "", object = "", peeled, seconds]) => ({
      name: ref.slice(PREFIX[type].length),
      sha: peeled || object,
      object,
      date: Number(seconds) * 1000,
    }));
}
