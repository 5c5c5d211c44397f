/** The names that the stack and the functions agree on. */
import type { Environment } from "../../core/base/environment.ts";

/** SSM parameters that the operator creates, under the stack's own path. */
export const OPERATOR_SECRETS = {
  apiKey: "api-key",
  webhookSecret: "webhook-secret",
  notifyUrl: "notify-url",
  githubToken: "github-token",
  githubAppKey: "github-app-key",
};

export const ticketName = (ticket: string) => `tickets/${ticket}`;

/** How long a task's credentials last: the most that STS gives to a role that another role assumes. */
export const TICKET_SECONDS = 3600;

/** The name of a handler's error when trying again may help. */
export const TRANSIENT_ERROR = "PassingFault";

export const METRICS_NAMESPACE = "Bumpline";

type Variable =
  | "BUMPLINE_STACK"
  | "BUMPLINE_TABLE"
  | "BUMPLINE_BUCKET"
  | "BUMPLINE_PARAMETERS"
  | "BUMPLINE_STATE_MACHINE"
  | "BUMPLINE_SCHEDULE_GROUP"
  | "BUMPLINE_SCHEDULE_TARGET"
  | "BUMPLINE_SCHEDULE_ROLE"
  | "BUMPLINE_DEAD_LETTERS"
  | "BUMPLINE_JOB_ROLE"
  | "BUMPLINE_COMMAND_UID"
  | "BUMPLINE_TICKET";

export function variable(env: Environment, name: Variable): string {
  const value = env[name];
  if (!value) throw new Error(`the stack did not set ${name}`);
  return value;
}
