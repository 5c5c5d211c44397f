/** Thrown by the rules that REST and GraphQL share, and turned into either's form of error. */
export class Refusal extends Error {
  constructor(status, message, type = status === 403 ? "FORBIDDEN" : "UNPROCESSABLE") {
    super(message);
    Object.assign(this, { status, type });
  }
}

export function refusing(handler) {
  return (context) => {
    try {
      const input = context.request.body.length > 0 ? JSON.parse(context.request.body) : {};
      return handler({ ...context, input });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { status: error.status, json: { message: error.message } };
    }
  };
}

/**
 * GitHub needs a moment to catch up with a write. `github.lag[call]` is how many more calls of that name it refuses:
 * `labels`, `assignees`, `reviewers`, `autoMerge`, `pull` or `merge`.
 */
export function checkLag(github, call, status, message) {
  if (!github.lag[call]) return;
  github.lag[call]--;
  throw new Refusal(status, message);
}

/** A token's `lacks` lists permissions that it has not: `contents`, `pull-requests`, `workflows`. */
export function requirePermission(caller, permission) {
  if (!caller) throw new Refusal(401, "Requires authentication");
  if (!caller.push) throw new Refusal(404, "Not Found", "FORBIDDEN");
  if (caller.lacks?.includes(permission)) throw new Refusal(403, "Resource not accessible by integration");
}
