import { readList as readDirectly } from "../../catalogs/read.ts";
import type { ListReader } from "../../model/catalog.ts";
import type { Role, StepContext } from "../../model/kind.ts";
import { StagedWorkspace } from "../../workspace/staged.ts";
import type { Tree } from "../../workspace/types.ts";
import type { Statuses } from "../next.ts";
import { lookUpClient, stepAt } from "../run.ts";
import type { NodeId, Run } from "../types.ts";
import { type Location, openTree, WORKING_DIRECTORY } from "../workspaces.ts";
import { earlierChanges } from "./earlier-changes.ts";

/** A step's warnings and log, which are kept when it fails. */
export interface StepMessages {
  warnings: string[];
  log: string[];
}

export interface PreparedStep {
  context: StepContext;
  workspace: StagedWorkspace;
  tree: Tree;
}

function noWorkspace(): never {
  throw new Error("a step that declared itself a look-up asked for its workspace");
}

const noTree: Tree = {
  resolve: noWorkspace,
  read: noWorkspace,
  readBase: noWorkspace,
  list: noWorkspace,
  run: noWorkspace,
};

/** Builds the context that a kind is called with. A look-up gets no workspace. */
export async function prepareStep(
  run: Run,
  id: NodeId,
  location: Location,
  statuses: Statuses,
  messages: StepMessages,
): Promise<PreparedStep> {
  const { node, pipeline, step } = stepAt(run, id);
  const { services } = run;
  const isLookUp = node.reach === "network";
  const tree = isLookUp ? noTree : await openTree(run, pipeline, location);
  const isOnDisk = location.key === WORKING_DIRECTORY && tree.save && run.options.mode === "apply";
  const earlier = isLookUp || isOnDisk ? new Map() : await earlierChanges(run, id, location.key, statuses);
  const workspace = new StagedWorkspace(tree, earlier);
  const readList = await listReaderOf(run, step.type);
  const context: StepContext = {
    workspace,
    http: await lookUpClient(run),
    env: services.env,
    git: async (place) =>
      (await import("../../repositories/steps/git-view.ts")).viewOf(place, location.scm, pipeline.id, run, readList),
    readList,
    readSettings: services.readSettings,
    shared: (key, compute) => run.shared(`kind ${key}`, compute),
    hide: (secret) => services.masker.add(secret),
    warn: (message) => messages.warnings.push(message),
    log: (text) => messages.log.push(text),
    now: services.now,
    hasScm: location.key !== WORKING_DIRECTORY,
    dryRun: run.options.mode === "diff",
    transformed: step.transformers.length > 0,
  };
  return { context, workspace, tree };
}

/** A condition checks what is there now, perhaps after an earlier step published it, so only sources use a cache. */
async function listReaderOf({ services, shared }: Pick<Run, "services" | "shared">, role: Role): Promise<ListReader> {
  // Every step passes here before its first request, so no reply that the run remembers is older.
  const runStartedAt = await shared("started", async () => services.now());
  if (role !== "source") return readDirectly;
  return (catalog, request) => (services.readList ?? readDirectly)(catalog, { ...request, runStartedAt });
}
