import * as z from "zod";
import { invalid } from "../../base/errors.ts";
import type { Login } from "../../clients/oci/credentials.ts";
import { secret } from "../../model/fields.ts";
import type { InputContext, SpecProblem, Usage } from "../../model/kind.ts";
import type { Age } from "../../versions/age.ts";

export const text = (description: string) => z.string().optional().describe(description);
export const flag = (description: string) => z.boolean().optional().describe(description);
export const required = (description: string) => z.string().min(1, "must not be empty").describe(description);

export const soughtField = text("What a condition looks for. Default: its source's value.");

export const loginFields = {
  username: text("The user to log in as. Default: the one in Docker's configuration file."),
  password: secret("The user's password or access token."),
  token: secret("A bearer token, instead of a username and password."),
};

export const NO_DATES = "registries do not say when a tag was pushed";

export function hasAge(age: Age | undefined): age is Age {
  return Boolean(age?.minimum || age?.maximum);
}

/** One problem when `broken`, else none. */
export function problemIf(broken: unknown, path: string, message: string): SpecProblem[] {
  return broken ? [{ path: path.split("."), message }] : [];
}

export function checkLogin({ username, password, token }: Login): SpecProblem[] {
  return [
    ...problemIf(token && username && password, "token", "cannot be used with username and password"),
    ...problemIf(username && !password, "username", "needs a password"),
    ...problemIf(password && !username, "password", "needs a username"),
  ];
}

/** A condition needs something to look for: the field `name`, or a source. */
export function checkSought(name: string, value: string | undefined, { role, hasInput }: Usage): SpecProblem[] {
  return problemIf(role === "condition" && !value && !hasInput, name, "is needed when no source feeds the condition");
}

export function sought(name: string, value: string | undefined, { input }: InputContext): string {
  if (!value && !input)
    throw invalid(`there is nothing to look for: ${name} is not set and the source's value is empty`);
  return value || input;
}
