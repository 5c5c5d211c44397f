import { sharedWork } from "../base/shared-work.ts";
import { withRetries } from "../clients/http/retry.ts";
import type { ComposeContext } from "../manifest/compose/index.ts";
import type { Services } from "./types.ts";

/** Pulls policies with a run's own network access and logins, each policy once. */
export function policyPuller(services: Services, plainHttp = false): ComposeContext["pull"] {
  const { readSettings, masker } = services;
  const shared = sharedWork();
  const context = { http: withRetries(services.http, services), readSettings, shared, hide: masker.add.bind(masker) };
  return (name, env) =>
    shared(`policy ${name}`, async () => {
      const { pullPolicy } = await import("../manifest/compose/policy.ts");
      return pullPolicy(name, { ...context, env }, plainHttp);
    });
}
