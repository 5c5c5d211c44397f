import type { Publication } from "../../model/report.ts";
import type { BranchWork } from "../../model/repository.ts";
import type { Plan } from "../branch/plan.ts";
import { changesIn, netChanges } from "../commits/trailers.ts";
import { openPulls, type PullRequest, type Pulls } from "../github/pull-requests.ts";
import type { Session } from "../github/session.ts";
import { BranchMoved } from "../move.ts";
import type { Revision } from "../remote.ts";
import type { Repository } from "../repository.ts";
import type { Row } from "./body.ts";
import { declines } from "./declined.ts";
import { markerIn, markerOf, withMarker, withoutMarker } from "./marker.ts";
import { enableAutoMerge, mergeIfDue, strategyOf } from "./merging.ts";
import { type Wish, wishOf } from "./options.ts";
import { closePull, createPull, updatePull } from "./writes.ts";

/** The branch once its commits are in place. */
export interface Outcome {
  head: Revision;
  /** The heads that a pull request may show. Another means a push that this run has not seen; absent after a fresh look. */
  known: (string | undefined)[] | undefined;
  isSpent(): Promise<boolean>;
}

/** The pull request of one working branch: the one that is open, those that were closed, or the one to open. */
export class Proposal {
  readonly #pulls: Pulls;
  readonly #wish: Wish;
  readonly #plan: Plan;
  readonly #rows: Row[];
  readonly #open: PullRequest | undefined;

  private constructor(pulls: Pulls, wish: Wish, plan: Plan) {
    this.#pulls = pulls;
    this.#wish = wish;
    this.#plan = plan;
    this.#rows = netChanges(plan.messages).map((change) => ({ ...change, work: wish.targets.get(change.target) }));
    this.#open = pulls.list.find(({ state }) => state === "open");
  }

  static async open(work: BranchWork, repository: Repository, session: Session, plan: Plan) {
    const wish = wishOf(work, netChanges(plan.messages), session.run);
    const onParent = wish.spec.parent ?? false;
    if (repository.working === repository.base && !onParent) return undefined;
    return new Proposal(await openPulls(session, repository, onParent), wish, plan);
  }

  /** The pull request in which a person has turned down all that the branch would now propose. */
  declined(head: Revision | undefined): PullRequest | undefined {
    if (this.#open || this.#plan.isSpent) return undefined;
    const standingHead = this.#plan.drafts.length === 0 ? head?.sha : undefined;
    return this.#pulls.list.find((pull) => declines(pull, this.#rows, standingHead));
  }

  async settle({ head, known, isSpent }: Outcome, publication: Publication): Promise<void> {
    const report = (
      { number, html_url: url }: PullRequest,
      state: NonNullable<Publication["pullRequest"]>["state"],
    ) => {
      // A second attempt finds what the first one made.
      const isRepeat = publication.pullRequest?.number === number && state !== "closed" && state !== "merged";
      if (!isRepeat || publication.pullRequest?.state === "unchanged") publication.pullRequest = { number, url, state };
    };
    let pull = this.#open;
    if (pull && known && !known.includes(pull.head.sha)) throw new BranchMoved(pull.html_url);
    if (!pull && !this.#isWanted(head)) return;
    if (await isSpent()) return pull && report(await closePull(this.#pulls, pull), "closed");

    const marker = markerIn(pull?.body);
    const isOutdated = this.#rows.length > 0 && marker?.text !== markerOf(this.#rows).text;
    if (!pull) {
      pull = await this.#create();
      report(pull, "created");
      publication.notes.push(...this.#leftovers());
      if (markerIn(pull.body)?.unfinished) pull = await this.#finish(pull, withoutMarker(pull.body), publication);
    } else if (isOutdated || marker?.unfinished) {
      report(pull, "updated");
      pull = await this.#finish(pull, await this.#body(pull.body), publication);
    } else report(pull, "unchanged");

    if (!this.#wish.mayMerge) return;
    const { isMerged, note } = await mergeIfDue(this.#pulls, pull, this.#wish.spec, head.sha);
    if (isMerged) report(pull, "merged");
    if (note) publication.notes.push(note);
  }

  /** A branch without a pull request gets one if this run's manifests have a change on it that was not merged already. */
  #isWanted(head: Revision): boolean {
    if (this.#pulls.list.some((pull) => pull.merged_at && pull.head.sha === head.sha)) return false;
    if (this.#rows.length > 0) return this.#rows.some(({ target }) => this.#wish.proposed.has(target));
    return this.#wish.mayMerge && this.#plan.isAllOurs && this.#plan.messages.length > 0;
  }

  /** Without `force`, a branch keeps the commits that a squash or rebase merge has copied to the base. */
  #leftovers(): string[] {
    const { list, working } = this.#pulls;
    const merged = list.find((pull) => pull.merged_at && this.#plan.kept.includes(pull.head.sha));
    const remedy = "delete the branch, or have GitHub delete merged branches";
    return merged ? [`${working} still has the commits of ${merged.html_url}, which was merged: ${remedy}`] : [];
  }

  async #body(oldBody?: string | null): Promise<string> {
    const { spec, runUrl } = this.#wish;
    const others = this.#plan.messages.filter((message) => changesIn(message).length === 0);
    const otherSubjects = others.map((message) => message.split("\n", 1)[0] ?? "");
    const { bodyOf } = await import("./body.ts");
    return bodyOf(this.#pulls.session, {
      description: spec.description,
      rows: this.#rows,
      otherSubjects,
      runUrl,
      oldBody,
    });
  }

  async #create(): Promise<PullRequest> {
    const { spec } = this.#wish;
    const hasExtras =
      strategyOf(spec) === "auto" || [spec.labels, spec.reviewers, spec.assignees].some((list) => list?.length);
    const body = withMarker(await this.#body(), { ...markerOf(this.#rows), ...(hasExtras && { unfinished: true }) });
    return createPull(this.#pulls, this.#wish, body);
  }

  /** The marker is written last, so it says "finished" only when that is so. */
  async #finish(pull: PullRequest, body: string, publication: Publication): Promise<PullRequest> {
    const { spec, title } = this.#wish;
    const { setExtras } = await import("../github/pull-request-settings.ts");
    publication.notes.push(...(await setExtras(this.#pulls, pull, spec)));
    const refusal = await enableAutoMerge(this.#pulls, { ...pull, title }, spec);
    const updated = await updatePull(this.#pulls, pull, { title, body: withMarker(body, markerOf(this.#rows)) });
    if (refusal) throw refusal;
    return updated;
  }
}
