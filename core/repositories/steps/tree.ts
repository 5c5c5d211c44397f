import { invalid } from "../../base/errors.ts";
import type { Scm } from "../../model/pipeline.ts";
import type { Tree } from "../../workspace/types.ts";
import { pinnedState } from "../branch/state.ts";
import { connectRepository } from "../connect.ts";
import type { RepositoryContext } from "../context.ts";
import { locate } from "./submodules.ts";

/** A repository's files at the commit that the run has pinned. Nothing is asked until a step looks. */
export async function openRepository(scm: Scm, pipelineId: string, context: RepositoryContext): Promise<Tree> {
  const repository = await connectRepository(scm, pipelineId, context);
  const state = () => pinnedState(repository);
  const files = async () => repository.filesAt((await state()).start);
  const find = async (path: string) => locate(repository, await files(), path);
  return {
    async resolve(given) {
      const { folders, path } = await find(await (await files()).resolve(given));
      return [...folders, path].filter(Boolean).join("/");
    },
    async read(resolved) {
      const { files, path } = await find(resolved);
      if (await files.isFolder(path)) throw invalid(`${resolved || "."} is a folder, not a file`);
      return files.read(path);
    },
    async readBase(resolved) {
      const { files, path } = await locate(repository, repository.filesAt((await state()).base), resolved);
      return files.read(path);
    },
    async checkWritable(path) {
      const submodule = await (await files()).submoduleOn(path);
      if (submodule)
        throw invalid(`${path} is in the submodule ${submodule.folder}: change it through an scm of its own`);
    },
    preloadFolders: async () => (await files()).preloadFolders(),
    async peek(path) {
      const names = path.split("/").filter((name) => name !== ".");
      if (names.length === 0 || names.some((name) => name === "" || name === "..")) return undefined;
      return repository.remote.peek?.((await state()).start.sha, names.join("/"));
    },
    async list(directory) {
      const { files, path } = await find(directory);
      return files.list(path);
    },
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
