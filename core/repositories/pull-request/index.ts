/** Keeps a working branch's pull request in step with the branch, on any forge. */
import type { Publication } from "../../model/report.ts";
import type { BranchWork } from "../../model/repository.ts";
import { parseDuration } from "../../versions/time/duration.ts";
import type { BranchPlan } from "../branch/plan.ts";
import { changesIn, netChanges, subjectOf } from "../commits/trailers.ts";
import { BranchMoved } from "../errors.ts";
import type { Forge, PullRequest, PullRequests } from "../forge.ts";
import type { Repository } from "../repository.ts";
import { declines, markerIn, markerOf, withMarker, withoutMarker } from "./marker.ts";
import { mergeOptionsOf, optionsOf, type PullRequestOptions, strategyOf } from "./options.ts";
import { comparedWithBase, type Row, rowsOf, withFiles } from "./rows.ts";
import { applySettings, settingsOf } from "./settings.ts";

const CLOSING_NOTE = "> [!NOTE]\n> Closed by Bumpline: the base branch needs none of these changes any more.";
const MAX_KEPT_LENGTH = 65_000;

/** The branch once its commits are pushed. */
export interface PushedBranch {
  head: string;
  /** An open pull request at any other commit shows a push that this run has not seen. Absent: not checked. */
  expectedHeads: (string | undefined)[] | undefined;
  isObsolete(): Promise<boolean>;
}

export class BranchPullRequest {
  readonly #repository: Repository;
  readonly #pulls: PullRequests;
  readonly #options: PullRequestOptions;
  readonly #plan: BranchPlan;
  readonly #rows: Row[];
  readonly #open: PullRequest | undefined;

  private constructor(repository: Repository, pulls: PullRequests, options: PullRequestOptions, plan: BranchPlan) {
    this.#repository = repository;
    this.#pulls = pulls;
    this.#options = options;
    this.#plan = plan;
    this.#rows = rowsOf(plan, options);
    this.#open = pulls.list.find(({ state }) => state === "open");
  }

  /** Undefined when commits go straight to the base, so that there is nothing to propose. */
  static async read(work: BranchWork, repository: Repository, forge: Forge, plan: BranchPlan) {
    const options = optionsOf(work, netChanges(plan.messages), repository.context);
    const onParent = options.spec.parent ?? false;
    if (repository.working === repository.base && !onParent) return undefined;
    return new BranchPullRequest(repository, await forge.pullRequests(repository, onParent), options, plan);
  }

  /** The pull request in which a person has turned down all that the branch would now propose. */
  declined(head: string | undefined): PullRequest | undefined {
    if (this.#open || this.#plan.isObsolete) return undefined;
    const unmovedHead = this.#plan.drafts.length === 0 ? head : undefined;
    return this.#pulls.list.find((pull) => declines(pull, this.#rows, unmovedHead));
  }

  /** Opens, updates, closes or merges the pull request, and records that in `publication`. */
  async sync({ head, expectedHeads, isObsolete }: PushedBranch, publication: Publication): Promise<void> {
    let pull = this.#open;
    if (pull && expectedHeads && !expectedHeads.includes(pull.head)) throw new BranchMoved(pull.url);
    if (!pull && !this.#isWanted(head)) return;
    if (await isObsolete()) return pull && record(publication, await this.#close(pull), "closed");

    const rows = await comparedWithBase(this.#rows, this.#repository, this.#plan);
    const [marker, current] = [markerIn(pull?.body), markerOf(rows)];
    const { title } = this.#options;
    if (!pull) {
      pull = await this.#create(rows);
      record(publication, pull, "created");
      publication.notes.push(...this.#notesOnMergedCommits());
      if (markerIn(pull.body)?.unfinished) pull = await this.#finish(pull, { ...pull, title }, head, publication);
    } else if (rows.length > 0 && marker?.text !== current.text) {
      record(publication, pull, "updated");
      // Only a new version sets everything again. A change on the base must not undo what people did to the pull request.
      const isNewVersion = `${marker?.changes}` !== `${current.changes}`;
      const body = withMarker(await this.#body(rows, pull.body), { ...(!isNewVersion && marker), ...current });
      if (isNewVersion || marker?.unfinished) pull = await this.#finish(pull, { title, body }, head, publication);
      else pull = await this.#pulls.update(pull, { body });
    } else {
      record(publication, pull, "unchanged");
      if (marker?.unfinished) pull = await this.#finish(pull, pull, head, publication);
    }
    publication.notes.push(...this.#notesOnBase(rows));

    if (!this.#isDueToMerge(pull)) return;
    const { refusal } = await this.#pulls.merge(pull, head, mergeOptionsOf(this.#options.spec, pull));
    if (refusal === undefined) record(publication, pull, "merged");
    else publication.notes.push(`the pull request cannot be merged yet: ${refusal}`);
  }

  /** A branch without a pull request gets one if this run's manifests have a change on it that was not merged already. */
  #isWanted(head: string): boolean {
    if (this.#pulls.list.some((pull) => pull.state === "merged" && pull.head === head)) return false;
    if (this.#rows.length > 0) return this.#rows.some(({ target }) => this.#options.proposed.has(target));
    return this.#options.mayMerge && this.#plan.isAllOurs && this.#plan.messages.length > 0;
  }

  #isDueToMerge({ createdAt, isDraft }: PullRequest): boolean {
    const { spec, mayMerge } = this.#options;
    if (!mayMerge || strategyOf(spec) !== "client" || isDraft) return false;
    const wait = parseDuration(spec.merge?.after || "24h");
    return wait === 0 || this.#repository.context.services.now() - createdAt >= wait;
  }

  #notesOnBase(rows: Row[]): string[] {
    const { base, context } = this.#repository;
    return rows
      .filter(({ isOnBase }) => isOnBase)
      .map(
        ({ name }) =>
          `${base} already has "${context.services.masker.mask(name)}", but not the rest of the pull request`,
      );
  }

  /** Without `force`, a branch keeps the commits that a squash or rebase merge has copied to the base. */
  #notesOnMergedCommits(): string[] {
    const merged = this.#pulls.list.find(({ state, head }) => state === "merged" && this.#plan.kept.includes(head));
    if (!merged) return [];
    const remedy = "delete the branch, or have GitHub delete merged branches";
    return [`${this.#repository.working} still has the commits of ${merged.url}, which was merged: ${remedy}`];
  }

  async #body(compared: Row[], oldBody = ""): Promise<string> {
    const rows = await withFiles(compared, this.#repository, this.#plan);
    const { spec, runUrl } = this.#options;
    const otherSubjects = this.#plan.messages.filter((message) => changesIn(message).length === 0).map(subjectOf);
    const contents = { description: spec.description, rows, otherSubjects, runUrl, oldBody };
    return (await import("./body.ts")).bodyOf(this.#repository, contents);
  }

  async #create(rows: Row[]): Promise<PullRequest> {
    const { title, spec } = this.#options;
    const marker = { ...markerOf(rows), ...(settingsOf(spec).length > 0 && { unfinished: true as const }) };
    return this.#pulls.create(title, withMarker(await this.#body(rows), marker), spec);
  }

  /** Applies the settings, then writes `text`. Its marker goes last, so it says "finished" only when that is so. */
  async #finish(pull: PullRequest, text: { title: string; body: string }, head: string, publication: Publication) {
    const { title } = text;
    const { unfinished: _, pending: only, ...marker } = markerIn(text.body) ?? markerOf([]);
    const { notes, pending, failure } = await applySettings(this.#pulls, { ...pull, title }, this.#options.spec, only);
    publication.notes.push(...notes);
    const body = withMarker(
      withoutMarker(text.body),
      pending.length > 0 ? { ...marker, unfinished: true, pending } : marker,
    );
    const updated = body === pull.body ? pull : await this.#pulls.update(pull, { title, body });
    if (updated.state !== "open" && updated.head !== head) {
      // It was merged or closed just before the push, so it must not claim a version that it never held.
      await this.#pulls.update(pull, { title: pull.title, body: pull.body });
      throw new BranchMoved(pull.url);
    }
    if (updated !== pull) record(publication, pull, "updated");
    if (failure) throw failure;
    return updated;
  }

  /** Adds the note and closes in one write. The empty marker shows later runs that no person closed it. */
  #close(pull: PullRequest): Promise<PullRequest> {
    const old = withoutMarker(pull.body).replace(CLOSING_NOTE, "").trimStart().slice(0, MAX_KEPT_LENGTH);
    return this.#pulls.update(pull, { state: "closed", body: withMarker(`${CLOSING_NOTE}\n\n${old}`, markerOf([])) });
  }
}

type Outcome = NonNullable<Publication["pullRequest"]>["state"];

/** A second attempt finds what the first one made, which still counts as created or updated. */
function record(publication: Publication, { number, url }: PullRequest, state: Outcome): void {
  const isRepeat = publication.pullRequest?.number === number && state !== "closed" && state !== "merged";
  if (!isRepeat || publication.pullRequest?.state === "unchanged") publication.pullRequest = { number, url, state };
}
