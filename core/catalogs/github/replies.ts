import * as z from "zod";
import { BumplineError } from "../../base/errors.ts";

export const timestamp = z
  .string()
  .transform((text) => Date.parse(text))
  .pipe(z.number());

/** Checks a reply from GitHub. `what` names it in the error. */
export function checked<T>(schema: z.ZodType<T>, data: unknown, what: string): T {
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const where = issue?.path.length ? ` at ${issue.path.join(".")}` : "";
  throw new BumplineError("bad-reply", `GitHub's ${what} is not in the expected form${where}: ${issue?.message}`);
}
