import { messageOf } from "../../core/errors.ts";
import { createHttpClient } from "../../core/http/client.ts";
import { NoMatchError } from "../../core/latest/no-match.ts";
import { resolveLatest } from "../../core/latest/question.ts";
import { githubSource } from "../../core/latest/source.ts";
import { createLists } from "../../core/tags/lists.ts";
import { readInputs } from "./inputs.ts";
import { annotate, setOutput } from "./runner.ts";

const { env } = process;

try {
  const { repository, query, token } = readInputs(env);
  const lists = createLists({ http: createHttpClient({ env }), env, token });
  const { tag, version, hint } = await resolveLatest(githubSource(lists, repository), query, { hint: true });
  setOutput(env, "tag", tag);
  setOutput(env, "version", version);
  if (hint) annotate("notice", hint);
} catch (error) {
  // Workflows may look for find-latest-tag's own words, so the detail goes beside them.
  if (error instanceof NoMatchError && error.message !== error.summary) annotate("notice", error.message);
  annotate("error", error instanceof NoMatchError ? error.summary : messageOf(error));
  process.exitCode = 1;
}
