/** Schema fields and checks that many kinds share. */
import * as z from "zod";
import { invalid } from "../base/errors.ts";
import type { InputContext, SpecProblem, Usage } from "../model/kind.ts";

export const requiredText = (description: string) => z.string().min(1, "must not be empty").describe(description);

/** One problem with the field at the dotted `path` when `broken` is set, else none. */
export function problemIf(broken: unknown, path: string, message: string): SpecProblem[] {
  return broken ? [{ path: path.split("."), message }] : [];
}

/** A condition needs something to look for: the field `name`, or a source. */
export function checkSought(name: string, value: string | undefined, { role, hasInput }: Usage): SpecProblem[] {
  return problemIf(role === "condition" && !value && !hasInput, name, "is needed when no source feeds the condition");
}

/** What a condition looks for: the value of the field `name`, else its source's. */
export function sought(name: string, value: string | undefined, { input }: InputContext): string {
  if (value || input) return value || input;
  throw invalid(`there is nothing to look for: ${name} is not set and the source's value is empty`);
}
