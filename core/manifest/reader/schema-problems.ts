import type * as z from "zod";
import { messageOf } from "../../base/errors.ts";
import { didYouMean } from "../../base/text/suggest.ts";
import type { SpecProblem } from "../../model/kind.ts";
import { hasPlaceholder } from "../../model/placeholders.ts";

type Issue = z.core.$ZodIssue;

const FORMS: Record<string, string> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "a map",
  record: "a map",
};

/** Replaces zod's default messages, which speak of JavaScript's types. */
function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return "is required";
  switch (issue.code) {
    case "invalid_type":
      return `must be ${FORMS[issue.expected] ?? issue.expected}`;
    case "invalid_value": {
      const options = issue.values.map(String).filter(Boolean);
      const written = typeof issue.input === "string" ? issue.input : undefined;
      return `must be one of ${options.join(", ")}${written ? `, not "${written}"${didYouMean(written, options)}` : ""}`;
    }
    case "too_small":
      if (issue.origin !== "number") return issue.minimum === 1 ? "must not be empty" : undefined;
      return `must be ${issue.inclusive ? "at least" : "more than"} ${issue.minimum}`;
    default:
      return undefined;
  }
}

/** For a union, reports the issues of the option that has the value's type. */
function flatten(issue: Issue): Issue[] {
  if (issue.code !== "invalid_union") return [issue];
  const fits = (issues: Issue[]) => !issues.some(({ code, path }) => code === "invalid_type" && path.length === 0);
  const inner = issue.errors.find(fits);
  if (inner) return inner.flatMap(flatten).map((one) => ({ ...one, path: [...issue.path, ...one.path] }));
  const forms = new Set(issue.errors.flat().map(({ message }) => message.replace("must be ", "")));
  return [issue.message === "Invalid input" ? { ...issue, message: `must be ${[...forms].join(" or ")}` } : issue];
}

/** Whether the value at `path` still holds a placeholder, so that only the run can judge it. */
export function isUnresolved(value: unknown, path: readonly PropertyKey[]): boolean {
  const found = path.reduce<unknown>((owner, key) => Reflect.get(Object(owner), key), value);
  return hasPlaceholder(JSON.stringify(found) ?? "");
}

export function checkAgainst<T>(
  schema: z.ZodType<T>,
  value: unknown,
): { data: T | undefined; problems: SpecProblem[] } {
  let parsed: z.ZodSafeParseResult<T>;
  try {
    // Compiling a parser costs more than the few uses that it gets here.
    parsed = schema.safeParse(value, { error: describeIssue, jitless: true });
  } catch (error) {
    return { data: undefined, problems: isUnresolved(value, []) ? [] : [{ path: [], message: messageOf(error) }] };
  }
  if (parsed.success) return { data: parsed.data, problems: [] };
  const problems = parsed.error.issues
    .flatMap(flatten)
    .filter(({ code, path }) => code === "invalid_type" || !isUnresolved(value, path))
    .map(({ path, message }) => ({ path: path.filter((key) => typeof key !== "symbol"), message }));
  return { data: undefined, problems };
}
