/** What follows from an scm's settings: its branches, its workspace, and whether it needs git. */
import { cutToBytes } from "../base/text/bytes.ts";
import type { Scm } from "./pipeline.ts";
import type { GitHubSpec, GitSpec } from "./scm-specs.ts";

export type ScmSpec = ({ kind: "github" } & GitHubSpec) | ({ kind: "git" } & GitSpec);

/** The loader has checked the spec, and filling placeholders changes no type. */
export function specOf({ kind, spec }: Scm): ScmSpec {
  return { ...(spec as object), kind } as ScmSpec;
}

const MAX_NAME_BYTES = 255;

export interface Branches {
  base: string;
  /** Where commits go; the base itself when there is no working branch. */
  working: string;
}

/** Updatecli's names exactly, so that its open pull requests are found. */
export function branchesOf(spec: ScmSpec, pipelineId: string): Branches {
  const base = spec.branch || "main";
  if (!(spec.workingbranch ?? spec.kind !== "git")) return { base, working: base };
  const name = [spec.workingbranchprefix ?? "updatecli", base, pipelineId]
    .join(spec.workingbranchseparator ?? "_")
    .replace(/[:=+$&#!@* ]/g, "")
    .replace(/[\\{}[\]]/g, "_")
    .replace(/^\//, "");
  return { base, working: cutToBytes(name, MAX_NAME_BYTES) };
}

/** What the names of all of an scm's working branches start with; empty when there is no prefix. */
export function workingBranchStart(spec: Pick<GitHubSpec, "workingbranchprefix" | "workingbranchseparator">): string {
  const { workingbranchprefix = "updatecli", workingbranchseparator = "_" } = spec;
  return workingbranchprefix && workingbranchprefix + workingbranchseparator;
}

/** Names a repository without credentials, the same however its address is spelled. */
function repositoryKey(spec: ScmSpec): string {
  const bare = (url: string) => url.trim().replace(/^([a-z][a-z0-9+.-]*:\/\/)?([^/]*@)?|(\.git)?\/*$/gi, "");
  if (spec.kind === "git") return `git ${spec.url.includes("://") ? bare(spec.url) : spec.url}`;
  return `github ${bare(spec.url ?? "") || "github.com"}/${spec.owner}/${spec.repository}`.toLowerCase();
}

/** Equal for scms that name the same repository, base and working branch. */
export function workspaceKey(scm: Scm, pipelineId: string): string {
  const spec = specOf(scm);
  const { base, working } = branchesOf(spec, pipelineId);
  return `${repositoryKey(spec)} ${base} ${working}`;
}

/** Whether reading files and publishing need the git program. */
export function needsGit(scm: Scm): boolean {
  const spec = specOf(scm);
  return spec.kind === "git" || (Boolean(spec.gpg?.signingkey) && !spec.commitusingapi);
}
