/** An scm's `directory` is the user's own, so it only ever moves forward, and git refuses whatever would lose their work. */
import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { messageOf } from "../../base/errors.ts";
import { gitText, undefinedOnExit1 } from "../../clients/git/command.ts";
import { writeCommits } from "../../clients/git/commits.ts";
import type { Publication } from "../../model/report.ts";
import type { BranchPlan } from "../branch/plan.ts";
import type { Repository } from "../repository.ts";
import { cloneOf } from "../steps/checkout.ts";

/** Whatever the user's settings say, their edits are not stashed and their ignored files not overwritten. */
const FORWARD = ["merge", "--quiet", "--ff-only", "--no-autostash", "--no-overwrite-ignore"];
const OUTCOME = "refs/bumpline/outcome";

/** Brings the outcome into the directory, and says in a sentence how that went. */
export async function updateDirectory(repository: Repository, plan: BranchPlan, { result, commit }: Publication) {
  const { context, spec, working } = repository;
  const folder = resolve(context.services.workingDirectory ?? "", spec.directory ?? "");
  const git = (args: string[], input?: Uint8Array) => gitText(context.services, args, { cwd: folder, input });
  try {
    const mirror = await cloneOf(repository, plan.state);
    const head = result === "published" && commit ? commit : await writeCommits(mirror, plan.parent.sha, plan.drafts);
    await mirror.inTurn(() => mirror.ensureCommit(head));
    await mirror.text(["update-ref", OUTCOME, head]);

    mkdirSync(folder, { recursive: true });
    const isNew = readdirSync(folder).length === 0;
    if (isNew) {
      await git(["init", "--quiet", `--initial-branch=${working}`, `--object-format=${mirror.objectFormat}`]);
      await git(["remote", "add", "origin", mirror.address.url]);
    } else if (!existsSync(join(folder, ".git"))) return `${folder} is left alone: it is neither empty nor a checkout`;
    await git(["fetch", "--quiet", "--no-tags", ...(isNew ? ["--update-shallow"] : []), mirror.folder, OUTCOME]);

    if (!context.options.commit) {
      if (isNew) await git([...FORWARD, plan.parent.sha]);
      const patch = await mirror.bytes(["diff-tree", "--binary", "--patch", plan.parent.sha, head]);
      await git(["apply", "--whitespace=nowarn"], patch);
      return `the changes are in ${folder}, not committed`;
    }
    const current = await git(["symbolic-ref", "--quiet", "--short", "HEAD"]).catch(undefinedOnExit1);
    await git(current === working ? [...FORWARD, head] : ["fetch", "--quiet", ".", `${head}:refs/heads/${working}`]);
    return `the commits are on ${working} in ${folder}`;
  } catch (error) {
    return `${folder} is left alone: ${messageOf(error)}`;
  }
}
