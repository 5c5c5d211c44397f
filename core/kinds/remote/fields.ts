import type { Login } from "../../clients/oci/credentials.ts";
import { secret, text } from "../../model/fields.ts";
import type { SpecProblem } from "../../model/kind.ts";
import type { Age } from "../../versions/age.ts";
import { problemIf } from "../fields.ts";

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

export function checkLogin({ username, password, token }: Login): SpecProblem[] {
  return [
    ...problemIf(token && username && password, "token", "cannot be used with username and password"),
    ...problemIf(username && !password, "username", "needs a password"),
    ...problemIf(password && !username, "password", "needs a username"),
  ];
}
