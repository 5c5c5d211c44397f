import type { ScmSpec } from "../../model/scm.ts";

const MAX_NAME_BYTES = 255;

export interface Branches {
  base: string;
  /** Where commits go; the base itself when there is no working branch. */
  working: string;
}

/** Updatecli's names exactly, so that its open pull requests are found. */
export function branchesOf(spec: ScmSpec, pipelineId: string): Branches {
  const base = spec.branch || "main";
  if (!(spec.workingbranch ?? spec.kind === "github")) return { base, working: base };
  const name = [spec.workingbranchprefix ?? "updatecli", base, pipelineId]
    .join(spec.workingbranchseparator ?? "_")
    .replace(/[:=+$&#!@* ]/g, "")
    .replace(/[\\{}[\]]/g, "_")
    .replace(/^\//, "");
  return { base, working: cutToBytes(name, MAX_NAME_BYTES) };
}

/** The longest start of a text that fits, ending on a whole character. */
export function cutToBytes(text: string, bytes: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(Math.max(bytes, 0))).read);
}

/** The rules of `git check-ref-format`, and no leading dash, which a command would take for an option. */
export function isRefName(name: string): boolean {
  return (
    name !== "" && name !== "@" && !/[\p{Cc} ~^:?*[\\]|\.\.|@\{|\/\/|^[-/]|[/.]$|(^|\/)\.|\.lock(\/|$)/u.test(name)
  );
}
