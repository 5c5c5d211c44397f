import * as z from "zod";
import type { Environment } from "../../../core/base/environment.ts";
import { BumplineError, messageOf } from "../../../core/base/errors.ts";
import type { RepositoryName } from "../../../core/catalogs/github/types.ts";
import { expectOk } from "../../../core/clients/http/status.ts";
import type { HttpClient } from "../../../core/clients/http/types.ts";
import type { Answer } from "../../../core/lookup/answer.ts";
import { answerSchema } from "../../api/schemas.ts";

const TIMEOUT_MS = 10_000;
const refusal = z.object({ detail: z.string() });

/**
 * Asks the service, whose cache is shared. Undefined means "ask GitHub yourself": the user's token is never sent to
 * the service, so a repository that it cannot see may be a private one of the user's.
 */
export async function askService(
  service: string,
  { owner, repo }: RepositoryName,
  values: Map<string, string>,
  { http, env }: { http: HttpClient; env: Environment },
): Promise<Answer | undefined> {
  const hasToken = Boolean(env.GITHUB_TOKEN?.trim());
  if (hasToken && /draft/i.test(values.get("type") ?? "")) return undefined;
  const search = new URLSearchParams([...values].filter(([name]) => name !== "format"));
  let detail: string | undefined;
  try {
    const url = `${service.trim().replace(/\/+$/, "")}/v1/latest/${owner}/${repo}?${search}`;
    const reply = await http({ url, timeoutMs: TIMEOUT_MS });
    const isRefusal = [401, 404].includes(reply.status) && reply.headers["content-type"]?.includes("problem+json");
    if (!isRefusal) return answerSchema.parse(JSON.parse(expectOk(reply).body.toString()));
    detail = refusal.parse(JSON.parse(reply.body.toString())).detail;
  } catch (error) {
    const reason = error instanceof BumplineError ? messageOf(error) : "its reply is not an answer";
    console.error(`warning: asking GitHub, since BUMPLINE_URL failed: ${reason}`);
  }
  if (detail && !hasToken) throw new BumplineError("not-found", detail);
  return undefined;
}
