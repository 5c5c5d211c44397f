import { BumplineError } from "../base/errors.ts";
import { describeLeftOut, type LeftOut } from "../versions/left-out.ts";
import type { Plan } from "./plan.ts";

/** The repository or package exists, and nothing in its list passes. */
export class NoMatchError extends BumplineError {
  readonly noun: "tags" | "releases" | "versions";
  /** The find-latest-tag Action's words for this failure. */
  readonly summary: string;
  readonly leftOut: LeftOut[];

  constructor(repository: string, { list, query }: Plan, leftOut: LeftOut[]) {
    const noun = list.endsWith("versions") ? "versions" : list.includes("release") ? "releases" : "tags";
    const summary = `The ${noun === "versions" ? "package" : "repository"} "${repository}" has no ${noun}${query.prefix ? ` matching "${query.prefix}*"` : ""}`;
    const needsDetail = leftOut.some(({ reason }) => reason !== "without the prefix");
    super(
      "not-found",
      needsDetail ? `${summary} that pass the filter. Left out as ${describeLeftOut(leftOut)}` : summary,
    );
    this.noun = noun;
    this.summary = summary;
    this.leftOut = leftOut;
  }
}
