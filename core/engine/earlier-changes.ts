import type { ChangeSet, FileContent } from "../workspace/types.ts";
import type { Statuses } from "./next.ts";
import { stepAt } from "./run.ts";
import type { NodeId, Run } from "./types.ts";
import { WORKING_DIRECTORY } from "./workspaces.ts";

type Files = Map<string, FileContent | null>;

/**
 * What the steps before this one changed in its workspace, rebuilt from the journal so that any process can go on.
 * On a branch, a failed pipeline's changes are left out: they will not be published, so nothing may build on them.
 */
export async function earlierChanges(run: Run, id: NodeId, key: string, statuses: Statuses): Promise<ChangeSet> {
  const { node } = stepAt(run, id);
  const lane = (await run.shared("lanes", async () => lanesOf(run))).get(node.lane) ?? [];
  // Steps of a lane come in order, so each call only adds what has happened since the last.
  const settled = await run.shared(`changes ${key}`, async () => ({ position: 0, files: new Map() as Files }));

  const add = async (files: Files, other: NodeId) => {
    if (statuses.get(other) !== "changed" && run.graph.nodes[other]?.reach !== "process") return;
    const result = await run.journal.read(other);
    if ((result?.workspace ?? WORKING_DIRECTORY) === key)
      for (const [path, file] of result?.changes ?? []) files.set(path, file);
  };

  const own: Files = new Map();
  for (let position = settled.position; (lane[position] ?? id) < id; position++) {
    const other = lane[position] ?? id;
    if (key !== WORKING_DIRECTORY && run.graph.nodes[other]?.pipeline === node.pipeline) await add(own, other);
    else {
      if (key === WORKING_DIRECTORY || !pipelineFailed(run, other, statuses)) await add(settled.files, other);
      settled.position = position + 1;
    }
  }
  return own.size === 0 ? settled.files : new Map([...settled.files, ...own]);
}

function lanesOf(run: Run): Map<number | undefined, NodeId[]> {
  const lanes = new Map<number | undefined, NodeId[]>();
  for (const [id, { lane }] of run.graph.nodes.entries()) {
    if (lane !== undefined && !lanes.get(lane)?.push(id)) lanes.set(lane, [id]);
  }
  return lanes;
}

function pipelineFailed(run: Run, id: NodeId, statuses: Statuses): boolean {
  const { node, pipeline } = stepAt(run, id);
  return pipeline.steps.some((_, at) => statuses.get(id - node.step + at) === "failed");
}
