import { messageOf } from "../base/errors.ts";

/** The cause of a failed file call, such as `permission denied`, without the call and its temporary or absolute path. */
export function causeOf(error: unknown): string {
  const message = messageOf(error);
  return /^E[A-Z]+: ([^,]+),/.exec(message)?.[1] ?? message;
}
