import * as z from "zod";
import { invalid } from "../../base/errors.ts";
import { checked } from "../../catalogs/github/replies.ts";
import type { Branches } from "../../clients/git/ref-name.ts";
import { hasStatus } from "../../clients/github/errors.ts";
import { missingPermission } from "../errors.ts";
import { describeRepository } from "./repository.ts";
import type { Session } from "./session.ts";

/** How far back a closed pull request still counts as a refusal. */
const REMEMBERED = 30;

export const pullRequest = z.object({
  number: z.int(),
  node_id: z.string(),
  html_url: z.string(),
  state: z.string(),
  title: z.string(),
  body: z.string().nullish(),
  draft: z.boolean().optional(),
  created_at: z.string(),
  merged_at: z.string().nullish(),
  auto_merge: z.unknown().optional(),
  head: z.object({ ref: z.string(), sha: z.string(), label: z.string().nullish() }),
  base: z.object({ ref: z.string() }),
});

export type PullRequest = z.infer<typeof pullRequest>;

export interface Pulls extends Branches {
  session: Session;
  /** The repository that holds the pull requests. */
  at: Session["at"];
  /** As `owner:branch`. */
  head: string;
  /** From the working branch to the base, newest first. */
  list: PullRequest[];
}

export async function openPulls(session: Session, { base, working }: Branches, onParent: boolean): Promise<Pulls> {
  const parent = onParent ? (await describeRepository(session)).parent : undefined;
  if (onParent && !parent) throw invalid(`parent is set, but ${session.name} is not a fork`);
  const at = parent ? { owner: parent.owner.login, repo: parent.name } : session.at;
  const ask = (head: string) =>
    session.github.rest.pulls.list({ ...at, head, base, state: "all", per_page: REMEMBERED }).catch((error) => {
      throw hasStatus(error, 403, 404) && error.fault !== "rate-limited"
        ? missingPermission(session.name, "pull-requests: write", error)
        : error;
    });

  let head = `${session.at.owner}:${working}`;
  let reply = await ask(head);
  // A redirect shows that the repository has moved, perhaps to another owner.
  const hasMoved = !new URL(reply.url).pathname.toLowerCase().endsWith(`/repos/${session.name}/pulls`.toLowerCase());
  if (parent || hasMoved) {
    const current = `${(await describeRepository(session)).owner.login}:${working}`;
    if (current.toLowerCase() !== head.toLowerCase()) reply = await ask(current);
    head = current;
  }
  // GitHub ignores a filter that it cannot resolve, and a stranger's fork may have a branch of the same name.
  const list = checked(z.array(pullRequest), reply.data, "list of pull requests").filter(
    (pull) =>
      pull.head.ref === working &&
      pull.base.ref === base &&
      (pull.head.label ?? head).toLowerCase() === head.toLowerCase(),
  );
  return { session, at, head, base, working, list };
}
