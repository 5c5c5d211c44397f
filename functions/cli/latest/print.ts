import type { Environment } from "../../../core/base/environment.ts";
import { hasFault } from "../../../core/base/errors.ts";
import { createHttpClient } from "../../../core/clients/http/client.ts";
import type { Answer, Explanation } from "../../../core/lookup/answer.ts";
import { readParameters } from "../../../core/lookup/parameters.ts";
import { parseQuery } from "../../../core/lookup/query.ts";
import { REPLY_PARAMETERS } from "../../../core/lookup/reply-parameters.ts";
import { createResolver } from "../../../core/lookup/resolver.ts";
import { explainMissing, githubRepositoryIn, sourceOf } from "../../library/target.ts";

/** Standard output gets the tag alone, or the JSON; anything else goes to standard error. */
export async function printLatest(target: string, values: Map<string, string>, env: Environment): Promise<void> {
  const get = (name: string) => values.get(name);
  const [query, { format, explain }] = [parseQuery(get), readParameters(REPLY_PARAMETERS, get)];
  const ask = await createResolver(query, { sha: format === "json", hint: true, explain });
  const http = createHttpClient({ env });
  const repository = githubRepositoryIn(target, env);

  async function find(): Promise<Answer> {
    if (repository && env.BUMPLINE_URL) {
      const { askService } = await import("./service.ts");
      const answer = await askService(env.BUMPLINE_URL, repository, values, { http, env });
      if (answer) return answer;
    }
    return ask(sourceOf(target, env, http));
  }

  const answer = await find().catch((error) => {
    throw hasFault(error, "not-found") ? explainMissing(error, target, repository !== undefined) : error;
  });
  console.log(format === "json" ? JSON.stringify(answer, null, 2) : answer.tag);
  if (answer.stale) console.error(`warning: GitHub could not be reached; this is the answer of ${answer.fetchedAt}`);
  if (answer.hint) console.error(`hint: ${answer.hint.replace("kind=stable", "--kind=stable")}`);
  if (answer.explanation && format !== "json") printExplanation(answer.explanation);
}

function printExplanation({ runnersUp, leftOut }: Explanation): void {
  if (runnersUp.length > 0) console.error(`runners-up: ${runnersUp.map(({ tag }) => tag).join(", ")}`);
  for (const { reason, count, examples } of leftOut) {
    console.error(`left out as ${reason}: ${count}, such as ${examples.join(", ")}`);
  }
}
