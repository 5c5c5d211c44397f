import * as z from "zod";
import { BumplineError, hasFault, isTransient } from "../../base/errors.ts";
import { RefRefused } from "../errors.ts";
import type { RefMove } from "../remote.ts";
import { dataOf, describeRepository, ifMissing, objectId, type Session } from "./session.ts";
import { refusalIn } from "./writes.ts";

const UPDATE_REFS = "mutation ($input: UpdateRefsInput!) { updateRefs(input: $input) { clientMutationId } }";
const NO_COMMIT = "0".repeat(40);
const RULE =
  /protected|rule violation|through a pull request|status check|force.push|update failed|cannot be updated|hook/i;
const RACED = /already exists|does not exist|not a fast.forward/i;

const updated = z.object({ updateRefs: z.object({}) });

/** A ref's name without `refs/`, for a URL. Octokit's own methods would escape its slashes. */
const pathOf = (ref: string) => ref.split("/").slice(1).map(encodeURIComponent).join("/");

export async function readRef({ github, repo }: Session, ref: string): Promise<string | undefined> {
  const reply = github.request({ method: "GET", url: `/repos/{owner}/{repo}/git/ref/${pathOf(ref)}`, ...repo });
  return (await dataOf(reply, z.object({ object: z.object({ sha: objectId }) }), "ref").catch(ifMissing))?.object.sha;
}

/** Creating and fast-forwarding are safe over REST, which refuses them when someone else came first. */
export async function moveRef(session: Session, ref: string, move: RefMove): Promise<void> {
  const { github, repo } = session;
  const { from, to, rewrites } = move;
  if (from && (rewrites || !to)) return swapRef(session, ref, from, to);
  if (from) {
    const url = `/repos/{owner}/{repo}/git/refs/${pathOf(ref)}`;
    await writeRef(session, ref, () => github.request({ method: "PATCH", url, ...repo, sha: to, force: false }));
    return;
  }
  await writeRef(session, ref, () => github.rest.git.createRef({ ...repo, ref, sha: to ?? NO_COMMIT }));
}

/** Moves or deletes a ref, wherever it is. */
export async function forceRef(session: Session, ref: string, to: string | undefined): Promise<void> {
  const request = { url: `/repos/{owner}/{repo}/git/refs/${pathOf(ref)}`, ...session.repo };
  await writeRef(session, ref, () =>
    session.github.request(
      to ? { ...request, method: "PATCH", sha: to, force: true } : { ...request, method: "DELETE" },
    ),
  );
}

async function swapRef(session: Session, ref: string, from: string, to: string | undefined): Promise<void> {
  if (await updateRefs(session, ref, from, to)) return;
  // A look just before the write is the best that REST has to offer.
  if ((await readRef(session, ref)) !== from) throw new BumplineError("conflict", `${ref} has moved`);
  await forceRef(session, ref, to);
}

/** False when the server turns the mutation down, or lacks it as an older Enterprise Server does. */
async function updateRefs(session: Session, ref: string, from: string, to: string | undefined): Promise<boolean> {
  const repositoryId = (await describeRepository(session)).node_id;
  if (!repositoryId) return false;
  const input = { repositoryId, refUpdates: [{ name: ref, beforeOid: from, afterOid: to ?? NO_COMMIT, force: true }] };
  try {
    return updated.safeParse(await writeRef(session, ref, () => session.github.graphql(UPDATE_REFS, { input })))
      .success;
  } catch (error) {
    // A rule that forbids the move forbids it over REST too, and says so there in better words.
    if (hasFault(error, "bad-reply", "invalid", "not-found", "denied") || refusalIn(error)?.status === 501)
      return false;
    throw error;
  }
}

async function writeRef(session: Session, ref: string, call: () => Promise<unknown>): Promise<unknown> {
  try {
    return await session.write("contents", call);
  } catch (error) {
    const cause = refusalIn(error);
    if (!cause || isTransient(error)) throw error;
    if (RULE.test(cause.detail)) throw new RefRefused(session.name, ref, cause.detail, cause);
    throw RACED.test(cause.detail) ? new BumplineError("conflict", cause.message, { cause }) : error;
  }
}
