import * as z from "zod";
import type { Environment } from "../../../core/base/environment.ts";
import { BumplineError, messageOf } from "../../../core/base/errors.ts";
import type { RepositoryName } from "../../../core/catalogs/github/types.ts";
import { expectOk } from "../../../core/clients/http/status.ts";
import type { HttpClient } from "../../../core/clients/http/types.ts";
import { displayUrl } from "../../../core/clients/http/url.ts";
import type { Answer } from "../../../core/lookup/answer.ts";
import type { PackageRequest } from "../../../core/lookup/packages/catalogs.ts";
import { answerSchema } from "../../api/schemas.ts";
import { printError } from "../render/output.ts";

const TIMEOUT_MS = 10_000;
const refusal = z.object({ detail: z.string() });

/**
 * Asks the service, whose cache is shared. Undefined means "ask the upstream yourself": the user's credentials are never
 * sent to the service, so what it does not show may still be there for the user.
 */
export function serviceClient(
  service: string,
  values: Map<string, string>,
  { http, env }: { http: HttpClient; env: Environment },
) {
  const search = new URLSearchParams([...values].filter(([name]) => name !== "format"));

  /** Gives an answer, the service's words for one of the `refusals`, or nothing when it failed. */
  async function ask(path: string, upstream: string, refusals: number[]): Promise<Answer | string | undefined> {
    try {
      const reply = await http({
        url: `${service.trim().replace(/\/+$/, "")}${path}?${search}`,
        timeoutMs: TIMEOUT_MS,
      });
      const isRefusal = refusals.includes(reply.status) && reply.headers["content-type"]?.includes("problem+json");
      if (!isRefusal) return answerSchema.parse(JSON.parse(expectOk(reply).body.toString()));
      return refusal.parse(JSON.parse(reply.body.toString())).detail;
    } catch (error) {
      const reason = error instanceof BumplineError ? messageOf(error) : "its reply is not an answer";
      printError(`warning: asking ${upstream}, since BUMPLINE_URL failed: ${reason}`);
      return undefined;
    }
  }

  return {
    async askRepository({ owner, repo }: RepositoryName): Promise<Answer | undefined> {
      const hasToken = Boolean(env.GITHUB_TOKEN?.trim());
      if (hasToken && /draft/i.test(values.get("type") ?? "")) return undefined;
      const reply = await ask(`/v1/latest/${owner}/${repo}`, "GitHub", [401, 404]);
      if (typeof reply !== "string") return reply;
      if (hasToken) return undefined;
      throw new BumplineError("not-found", reply);
    },

    async askPackage({ type, name, registry, authorization }: PackageRequest): Promise<Answer | undefined> {
      if (authorization || (registry && displayUrl(registry) !== registry)) return undefined;
      // The user's settings may have chosen the registry.
      if (registry) search.set("registry", registry);
      const reply = await ask(`/v1/packages/${type}/${name}`, "the registry", [400, 404]);
      return typeof reply === "string" ? undefined : reply;
    },
  };
}
