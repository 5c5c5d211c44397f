import type { ZodType } from "zod";
import type { Environment } from "../../../core/base/environment.ts";
import { BumplineError, type Fault, hasFault, invalid } from "../../../core/base/errors.ts";
import { createHttpClient } from "../../../core/clients/http/client.ts";
import { parseHttpUrl } from "../../../core/clients/http/url.ts";
import { pipelineId } from "../../../core/hosted/input.ts";
import type { Problem } from "../../../core/model/pipeline.ts";
import { refusal } from "../../api/hosted/schemas.ts";
import { findLocalService } from "../../local/data-folder.ts";

const FAULTS: Record<number, Fault> = {
  401: "denied",
  403: "denied",
  404: "not-found",
  409: "conflict",
  429: "rate-limited",
};

export class ServiceError extends BumplineError {
  problems: Problem[] = [];
}

interface Call {
  method?: string;
  body?: unknown;
  headers?: Record<string, string>;
}

export type Service = <T>(path: string, reply: ZodType<T>, call?: Call) => Promise<T>;

export function pipelinePath(id: string): string {
  const issue = pipelineId.safeParse(id).error?.issues[0];
  if (issue) throw invalid(`the pipeline id "${id}" ${issue.message}`);
  return `/v1/pipelines/${id}`;
}

async function findService(env: Environment): Promise<{ url: string; key: string }> {
  const given = env.BUMPLINE_URL?.trim() ? parseHttpUrl(env.BUMPLINE_URL.trim()) : undefined;
  const local = await findLocalService(env, given);
  const url = given ?? local?.url;
  if (!url) throw invalid("no service was found: start one with `bumpline serve`, or set BUMPLINE_URL");
  const key = env.BUMPLINE_API_KEY?.trim() || local?.key;
  if (!key) throw invalid(`set BUMPLINE_API_KEY to the key of ${url.origin}`);
  return { url: url.origin + url.pathname.replace(/\/+$/, ""), key };
}

export async function connect(env: Environment): Promise<Service> {
  const { url, key } = await findService(env);
  const http = createHttpClient({ env });
  return async (path, schema, { method, body, headers } = {}) => {
    const reply = await http({
      url: url + path,
      method,
      headers: { authorization: `Bearer ${key}`, "content-type": "application/json", ...headers },
      body: body === undefined ? undefined : JSON.stringify(body),
      // A redirect would carry the secrets in the body elsewhere.
      followRedirects: false,
    }).catch((error) => {
      if (env.BUMPLINE_URL || !hasFault(error, "unavailable")) throw error;
      throw new BumplineError(
        "unavailable",
        `the local service at ${url} does not answer: start it with \`bumpline serve\``,
      );
    });
    const json = parseOrUndefined(reply.body.toString());
    if (reply.status >= 300) {
      const problem = refusal.safeParse(json).data;
      const fault = FAULTS[reply.status] ?? (reply.status >= 500 ? "unavailable" : "invalid");
      const error = new ServiceError(fault, problem?.detail ?? `${url} answered with status ${reply.status}`);
      throw Object.assign(error, { problems: problem?.problems ?? [] });
    }
    const parsed = schema.safeParse(json);
    if (!parsed.success) throw new BumplineError("bad-reply", `${url} did not answer as a Bumpline service does`);
    return parsed.data;
  };
}

function parseOrUndefined(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
