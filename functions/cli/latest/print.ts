import type { Environment } from "../../../core/base/environment.ts";
import { hasFault } from "../../../core/base/errors.ts";
import { createHttpClient } from "../../../core/clients/http/client.ts";
import type { Answer, Explanation } from "../../../core/lookup/answer.ts";
import { packageIn } from "../../../core/lookup/packages/name.ts";
import { parseQuery } from "../../../core/lookup/query.ts";
import { parseReplyParameters } from "../../../core/lookup/reply-parameters.ts";
import { createResolver } from "../../../core/lookup/resolver.ts";
import { explainMissing, githubRepositoryIn, sourceOf } from "../../library/target.ts";
import { printError, printJson, printLine } from "../render/output.ts";

/** Standard output gets the tag alone, a file's URL or the JSON; anything else goes to standard error. */
export async function printLatest(target: string, values: Map<string, string>, env: Environment): Promise<void> {
  const get = (name: string) => values.get(name);
  const [query, { format, explain }] = [parseQuery(get), parseReplyParameters(get)];
  const wanted = packageIn(target, query.registry);
  const ask = await createResolver(query, { sha: format === "json", hint: true, explain }, wanted !== undefined);
  const http = createHttpClient({ env });
  const repository = githubRepositoryIn(target, env);

  async function find(): Promise<Answer> {
    const client = env.BUMPLINE_URL
      ? (await import("./service.ts")).serviceClient(env.BUMPLINE_URL, values, { http, env })
      : undefined;
    if (wanted) {
      const { request, source } = await (await import("../../library/package.ts")).openPackage(wanted, env, http);
      return (await client?.askPackage(request)) ?? ask(source);
    }
    return (repository && (await client?.askRepository(repository))) ?? ask(await sourceOf(target, query, env, http));
  }

  const answer = await find().catch((error) => {
    throw hasFault(error, "not-found") ? explainMissing(error, target, repository !== undefined) : error;
  });
  if (format === "json") printJson(answer);
  else printLine((format === "redirect" && answer.assets?.[0]?.url) || answer.tag);
  if (answer.stale)
    printError(
      `warning: ${wanted ? "the registry" : "GitHub"} could not be reached; this is the answer of ${answer.fetchedAt}`,
    );
  if (answer.hint) printError(`hint: ${answer.hint.replace("kind=stable", "--kind=stable")}`);
  if (answer.explanation && format !== "json") printExplanation(answer.explanation);
}

function printExplanation({ runnersUp, leftOut }: Explanation): void {
  if (runnersUp.length > 0) printError(`runners-up: ${runnersUp.map(({ tag }) => tag).join(", ")}`);
  for (const { reason, count, examples } of leftOut) {
    printError(`left out as ${reason}: ${count}, such as ${examples.join(", ")}`);
  }
}
