/** The commits that a run's targets call for. */
import type { Transition } from "../../model/kind.ts";
import type { BranchWork, Draft, TargetWork } from "../../model/repository.ts";
import { specOf } from "../../model/scm.ts";
import type { FileChange } from "../../workspace/staged.ts";
import type { FileContent } from "../../workspace/types.ts";
import { linesOf } from "../commits/merge-text.ts";
import { authorOf, commitMessage } from "../commits/message.ts";
import { oldValue } from "../commits/old-value.ts";
import { authorIdOf, type Change, fitsTrailer, idOf, shortHash } from "../commits/trailers.ts";
import type { Repository } from "../repository.ts";
import type { BranchState } from "./state.ts";

const MAX_SEARCHED_FILES = 10;

/** One for each target that changed files, on what the steps saw. */
export async function targetCommits(work: BranchWork, repository: Repository, state: BranchState): Promise<Draft[]> {
  const mask = (text: string) => repository.context.services.masker.mask(text);
  const start = repository.filesAt(state.start);
  const written = new Map<string, FileContent | null>();
  const drafts: Draft[] = [];
  for (const pipeline of work.pipelines) {
    const spec = pipeline.scm ? specOf(pipeline.scm) : repository.spec;
    for (const target of pipeline.targets.filter(({ changed, changes }) => changed && changes.size > 0)) {
      const files: FileChange[] = [];
      for (const [path, after] of target.changes) {
        files.push({ path, before: (written.has(path) ? written.get(path) : await start.read(path)) ?? null, after });
        written.set(path, after);
      }
      const { from, to } = await valuesOf(target, files, repository, state);
      const isShown = (value: string | undefined): value is string => fitsTrailer(value) && mask(value) === value;
      const change: Change = {
        manifest: idOf(pipeline),
        target: idOf(target),
        author: authorIdOf(authorOf(spec)),
        ...(isShown(to) ? { to, ...(isShown(from) && { from }) } : { digest: digestOf(files) }),
      };
      const message = mask(commitMessage(mask(target.name), spec.commitmessage, [change]));
      drafts.push({ message, author: authorOf(spec), files, gpg: spec.gpg });
    }
  }
  return drafts;
}

/** The old value is the base's: a reviewer reads 1.0 → 3.0, also when the branch held 2.0 in between. */
async function valuesOf(target: TargetWork, files: FileChange[], repository: Repository, state: BranchState) {
  const transition: Transition | undefined = target.transitions.find(({ derived }) => !derived);
  const to = transition?.to.trim() || target.value?.trim();
  const fork = state.start.sha === state.base.sha ? undefined : state.branch?.fork;
  if (!fitsTrailer(to) || (transition && !fork)) return { from: transition?.from?.trim(), to };

  const named = files.filter(({ path }) => path === transition?.file);
  for (const { path, before, after } of named.length > 0 ? named : files.slice(0, MAX_SEARCHED_FILES)) {
    const original = fork ? ((await repository.filesAt(fork).read(path)) ?? null) : before;
    const onBranch = transition?.from?.trim();
    if (onBranch) return { from: oldValue(original, before, onBranch) ?? onBranch, to };
    const from = oldValue(original, after, to);
    if (from) return { from, to };
  }
  return { from: undefined, to };
}

/** Of the new lines alone, so that a change stays the same one when the base edits other lines of its files. */
function digestOf(files: FileChange[]): string {
  const only = (these: FileContent | null, those: FileContent | null) => {
    const known = new Set(those ? linesOf(those) : []);
    return (these ? linesOf(these) : []).filter((line) => !known.has(line)).join("");
  };
  const digests = files.map(
    ({ path, before, after }) => `${path} ${after ? shortHash(only(after, before) || only(before, after)) : ""}`,
  );
  return shortHash(digests.join("\n"));
}
