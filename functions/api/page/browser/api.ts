import type { Explanation } from "../../../../core/lookup/answer.ts";

interface Problem {
  detail?: string;
  parameter?: string;
  explanation?: Explanation;
}

export class ApiError extends Error {
  /** 0 when no reply came. */
  readonly status: number;
  readonly problem: Problem;

  constructor(status: number, problem: Problem) {
    super(problem.detail ?? `The service gave an unexpected reply, with the status ${status}.`);
    this.status = status;
    this.problem = problem;
  }
}

/** Fails with an `ApiError`, unless it was aborted. */
export async function callApi<Reply>(path: string, request: RequestInit): Promise<Reply> {
  const response = await fetch(path, { cache: "no-cache", ...request }).catch(() => undefined);
  const body = await response?.json().catch(() => undefined);
  request.signal?.throwIfAborted();
  if (!response) throw new ApiError(0, { detail: "The service cannot be reached." });
  if (!response.ok || !body) throw new ApiError(response.status, body ?? {});
  return body;
}
