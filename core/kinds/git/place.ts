/** What the git kinds share: where the repository is. */
import * as z from "zod";
import { secret } from "../../model/fields.ts";
import type { GitPlace } from "../../model/git.ts";
import { text } from "../fields.ts";

export const placeFields = {
  url: text("A remote repository. Default: `path`, else the step's scm, else the current folder."),
  path: text("A local repository."),
  username: text("The user name for http(s)."),
  password: secret("The password or token for http(s)."),
  depth: z
    .int()
    .nonnegative()
    .optional()
    .describe("No effect: only what the step needs is fetched, and no ref is missed."),
};

export function placeOf({ url, path, username, password }: GitPlace): GitPlace {
  return { url, path, username, password };
}
