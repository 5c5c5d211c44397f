import type { StepContext } from "../model/kind.ts";
import { StagedWorkspace } from "../workspace/staged.ts";
import type { Tree } from "../workspace/types.ts";
import { earlierChanges } from "./earlier-changes.ts";
import type { Statuses } from "./next.ts";
import { lookUpClient, stepAt } from "./run.ts";
import type { NodeId, Run } from "./types.ts";
import { type Location, openTree, WORKING_DIRECTORY } from "./workspaces.ts";

/** What a step has to say besides its outcome. It is kept when the step fails. */
export interface Remarks {
  warnings: string[];
  log: string[];
}

export interface Setting {
  context: StepContext;
  workspace: StagedWorkspace;
  tree: Tree;
}

function outOfReach(): never {
  throw new Error("a step that declared itself a look-up asked for its workspace");
}

const noTree: Tree = { resolve: outOfReach, read: outOfReach, readBase: outOfReach, list: outOfReach, run: outOfReach };

/** Gives a step what its kind declared that it reaches, and no more. */
export async function prepare(
  run: Run,
  id: NodeId,
  location: Location,
  statuses: Statuses,
  remarks: Remarks,
): Promise<Setting> {
  const { node, pipeline, step } = stepAt(run, id);
  const { services } = run;
  const isLookUp = node.reach === "network";
  const tree = isLookUp ? noTree : await openTree(run, pipeline, location);
  const isOnDisk = location.key === WORKING_DIRECTORY && tree.save && run.options.mode === "apply";
  const earlier = isLookUp || isOnDisk ? new Map() : await earlierChanges(run, id, location.key, statuses);
  const workspace = new StagedWorkspace(tree, earlier);
  const context: StepContext = {
    workspace,
    http: await lookUpClient(run),
    env: services.env,
    git: async (place) =>
      (await import("../repositories/steps/git-view.ts")).viewOf(place, location.scm, pipeline.id, run),
    readSettings: services.readSettings,
    shared: (key, compute) => run.shared(`kind ${key}`, compute),
    hide: (secret) => services.masker.add(secret),
    warn: (message) => remarks.warnings.push(message),
    log: (text) => remarks.log.push(text),
    now: services.now,
    dryRun: run.options.mode === "diff",
    transformed: step.transformers.length > 0,
  };
  return { context, workspace, tree };
}
