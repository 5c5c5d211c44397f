import type { Environment } from "../../core/base/environment.ts";
import type { Variable } from "./names.ts";

export function variable(env: Environment, name: Variable): string {
  const value = env[name];
  if (!value) throw new Error(`the stack did not set ${name}`);
  return value;
}
