import { invalid } from "../../base/errors.ts";
import type { Run } from "../../engine/types.ts";
import type { Scm } from "../../model/pipeline.ts";
import type { Tree } from "../../workspace/types.ts";
import { pinnedStanding } from "../branch/state.ts";
import { connectRepository } from "../repository.ts";

/** A repository's files at the commit that the run has pinned. Nothing is asked until a step looks. */
export async function openRepository(scm: Scm, pipelineId: string, run: Run): Promise<Tree> {
  const repository = await connectRepository(scm, pipelineId, run);
  const standing = () => pinnedStanding(repository);
  const files = async () => repository.filesAt((await standing()).start);
  return {
    resolve: async (path) => (await files()).resolve(path),
    async read(path) {
      const snapshot = await files();
      if (await snapshot.isFolder(path)) throw invalid(`${path || "."} is a folder, not a file`);
      return snapshot.read(path);
    },
    readBase: async (path) => repository.filesAt((await standing()).base).read(path),
    async peek(path) {
      const names = path.split("/").filter((name) => name !== ".");
      if (names.length === 0 || names.some((name) => name === "" || name === "..")) return undefined;
      return repository.remote.peek?.((await standing()).start.sha, names.join("/"));
    },
    list: async (directory) => (await files()).list(directory),
    run: async (command, changes) =>
      (await import("./checkout.ts")).runOnBranch(repository, await standing(), command, changes),
  };
}

/** The working branch's name, if the remote does not have it yet. */
export async function absentBranch(scm: Scm, pipelineId: string, run: Run): Promise<string | undefined> {
  const repository = await connectRepository(scm, pipelineId, run);
  const { working, base } = repository;
  return working === base || (await pinnedStanding(repository)).branch ? undefined : working;
}
