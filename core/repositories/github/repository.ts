import * as z from "zod";
import { dataOf, type Session } from "./session.ts";

const named = z.object({ name: z.string(), owner: z.object({ login: z.string() }) });
const repository = named.extend({
  node_id: z.string().optional(),
  default_branch: z.string().optional(),
  parent: named.nullish(),
});

/** Costs a request, so only the rarer paths ask. */
export function describeRepository({ github, at, endpoints, name, run }: Session) {
  return run.shared(`repository ${endpoints.apiUrl} ${name}`, () =>
    dataOf(github.rest.repos.get(at), repository, "repository"),
  );
}
