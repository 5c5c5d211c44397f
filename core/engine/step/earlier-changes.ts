import type { ChangeSet, FileContent } from "../../workspace/types.ts";
import type { Statuses } from "../next.ts";
import { stepAt } from "../run.ts";
import type { Graph, NodeId, Run } from "../types.ts";
import { WORKING_DIRECTORY } from "../workspaces.ts";

type Files = Map<string, FileContent | null>;

/**
 * What the steps before this one changed in its workspace, rebuilt from the journal so that any process can go on.
 * On a branch, a failed pipeline's changes are left out: they will not be published, so nothing may build on them.
 */
export async function earlierChanges(
  run: Omit<Run, "options" | "services">,
  id: NodeId,
  key: string,
  statuses: Statuses,
): Promise<ChangeSet> {
  const { node } = stepAt(run, id);
  const steps = (await run.shared("steps by workspace", async () => stepsByWorkspace(run.graph))).get(node.lane) ?? [];
  // A workspace's steps run in order, so each call only adds what has happened since the last.
  const finished = await run.shared(`changes ${key}`, async () => ({ position: 0, files: new Map() as Files }));

  const add = async (files: Files, other: NodeId) => {
    if (statuses.get(other) !== "changed" && run.graph.nodes[other]?.reach !== "process") return;
    const result = await run.journal.read(other);
    if ((result?.workspace ?? WORKING_DIRECTORY) === key)
      for (const [path, file] of result?.changes ?? []) files.set(path, file);
  };

  const own: Files = new Map();
  for (let position = finished.position; (steps[position] ?? id) < id; position++) {
    const other = steps[position] ?? id;
    if (key !== WORKING_DIRECTORY && run.graph.nodes[other]?.pipeline === node.pipeline) await add(own, other);
    else {
      if (key === WORKING_DIRECTORY || !pipelineFailed(run, other, statuses)) await add(finished.files, other);
      finished.position = position + 1;
    }
  }
  return own.size === 0 ? finished.files : new Map([...finished.files, ...own]);
}

function stepsByWorkspace({ nodes }: Graph): Map<number | undefined, NodeId[]> {
  const steps = new Map<number | undefined, NodeId[]>();
  for (const [id, { lane }] of nodes.entries()) if (!steps.get(lane)?.push(id)) steps.set(lane, [id]);
  return steps;
}

function pipelineFailed(run: Pick<Run, "graph" | "pipelines">, id: NodeId, statuses: Statuses): boolean {
  const { node, pipeline } = stepAt(run, id);
  return pipeline.steps.some((_, at) => statuses.get(id - node.step + at) === "failed");
}
