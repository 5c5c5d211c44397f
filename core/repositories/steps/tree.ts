import { invalid } from "../../base/errors.ts";
import type { Scm } from "../../model/pipeline.ts";
import type { Tree } from "../../workspace/types.ts";
import { pinnedState } from "../branch/state.ts";
import { connectRepository } from "../connect.ts";
import type { RepositoryContext } from "../context.ts";

/** A repository's files at the commit that the run has pinned. Nothing is asked until a step looks. */
export async function openRepository(scm: Scm, pipelineId: string, context: RepositoryContext): Promise<Tree> {
  const repository = await connectRepository(scm, pipelineId, context);
  const state = () => pinnedState(repository);
  const files = async () => repository.filesAt((await state()).start);
  return {
    resolve: async (path) => (await files()).resolve(path),
    async read(path) {
      const snapshot = await files();
      if (await snapshot.isFolder(path)) throw invalid(`${path || "."} is a folder, not a file`);
      return snapshot.read(path);
    },
    readBase: async (path) => repository.filesAt((await state()).base).read(path),
    async peek(path) {
      const names = path.split("/").filter((name) => name !== ".");
      if (names.length === 0 || names.some((name) => name === "" || name === "..")) return undefined;
      return repository.remote.peek?.((await state()).start.sha, names.join("/"));
    },
    list: async (directory) => (await files()).list(directory),
    run: async (command, changes) =>
      (await import("./checkout.ts")).runOnBranch(repository, await state(), command, changes),
  };
}

/** The working branch's name, if the remote does not have it yet. */
export async function absentBranch(
  scm: Scm,
  pipelineId: string,
  context: RepositoryContext,
): Promise<string | undefined> {
  const repository = await connectRepository(scm, pipelineId, context);
  const { working, base } = repository;
  return working === base || (await pinnedState(repository)).branch ? undefined : working;
}
