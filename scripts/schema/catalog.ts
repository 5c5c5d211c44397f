import type * as z from "zod";
import { kindNames, loadKind } from "../../core/kinds/registry.ts";
import { pullRequestSpec, scmSpecs } from "../../core/model/scm-specs.ts";

export const STEP_ROLES = ["source", "condition", "target"] as const;
export type Use = (typeof STEP_ROLES)[number] | "scm" | "action";

/** Anything that a manifest names with `kind`. */
export interface Entry {
  name: string;
  summary: string;
  uses: Use[];
  spec: z.ZodType;
}

export async function loadCatalog(): Promise<Entry[]> {
  const entries: Entry[] = [];
  for (const name of kindNames) {
    const kind = await loadKind(name);
    if (kind)
      entries.push({ name, summary: kind.summary, uses: STEP_ROLES.filter((role) => kind[role]), spec: kind.spec });
  }
  return [
    ...entries,
    { name: "github", summary: "A repository on GitHub.", uses: ["scm"], spec: scmSpecs.github },
    {
      name: "githubsearch",
      summary: "Every repository and branch on GitHub that a search finds.",
      uses: ["scm"],
      spec: scmSpecs.githubsearch,
    },
    { name: "git", summary: "A repository on any git host.", uses: ["scm"], spec: scmSpecs.git },
    {
      name: "github/pullrequest",
      summary: "Opens or updates a pull request.",
      uses: ["action"],
      spec: pullRequestSpec,
    },
  ];
}
