import { sharedWork } from "../base/shared-work.ts";
import type { Journal, NodeId, StepResult } from "./types.ts";

/** For a run that lives in one process. */
export function memoryJournal(): Journal {
  const results = new Map<NodeId, StepResult>();
  return {
    statuses: async () => new Map([...results].map(([node, { status }]) => [node, status])),
    read: async (node) => results.get(node),
    async record(node, result) {
      if (!results.has(node)) results.set(node, result);
    },
    once: sharedWork(),
  };
}
