/** Reads files inside submodules, each at the commit that its repository pins, with no checkout. */
import { invalid } from "../../base/errors.ts";
import type { GitAddress } from "../../clients/git/address.ts";
import { MAX_SUBMODULE_DEPTH, parseGitmodules, submoduleAddress } from "../../clients/git/submodules.ts";
import { connectRepository } from "../connect.ts";
import type { Repository } from "../repository.ts";
import type { Snapshot } from "../snapshot.ts";

export interface Location {
  /** The files of the innermost repository. */
  files: Snapshot;
  /** The submodules on the way there. */
  folders: string[];
  /** Within `files`, with its links followed. */
  path: string;
}

/** Finds the repository that holds a path, which `files` has resolved. */
export async function locate(
  repository: Repository,
  files: Snapshot,
  path: string,
  folders: string[] = [],
): Promise<Location> {
  const submodule = await files.submoduleOn(path);
  if (!submodule) return { files, folders, path };
  const { folder, sha, rest } = submodule;
  const refuse = (reason: string) => invalid(`${[...folders, folder].join("/")} is a submodule, ${reason}`);
  if (repository.spec.submodules === false) throw refuse("and the scm has submodules: false");
  if (folders.length === MAX_SUBMODULE_DEPTH) throw refuse(`and lies more than ${MAX_SUBMODULE_DEPTH} submodules deep`);
  const url = parseGitmodules(new TextDecoder().decode((await files.read(".gitmodules"))?.bytes)).get(folder);
  if (!url) throw refuse("but .gitmodules gives no url for it");

  const inner = await connectSubmodule(repository, submoduleAddress(url, repository.remote.address));
  // Git and GitHub both take a commit's id for that of its tree.
  const innerFiles = inner.filesAt({ sha, tree: sha });
  return locate(inner, innerFiles, await innerFiles.resolve(rest), [...folders, folder]);
}

/** A submodule on the same forge is read through its API too, so it needs no git. */
function connectSubmodule({ spec, forge, remote, context }: Repository, address: GitAddress): Promise<Repository> {
  const split = (url: string) => /^(.*)\/([\w.-]+)\/([\w.-]+?)(?:\.git)?\/?$/.exec(url) ?? [];
  const [, server, owner, repository] = split(address.url);
  const scm =
    forge && server === split(remote.address.url)[1]
      ? { kind: spec.kind, spec: { ...spec, owner, repository } }
      : { kind: "git" as const, spec: address };
  return connectRepository({ ...scm, place: { file: ".gitmodules" } }, "submodule", context);
}
