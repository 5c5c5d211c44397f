import { onTestFinished } from "vitest";
import { createHttpClient } from "../../../../core/clients/http/client.ts";
import { loadKind } from "../../../../core/kinds/registry.ts";
import { runKind } from "../../../support/steps.ts";

export const NOW = Date.parse("2025-06-01T00:00:00Z");
export const daysAgo = (days) => new Date(NOW - days * 86_400_000).toISOString();

export async function started(starting) {
  const server = await starting;
  onTestFinished(() => server.close());
  return server;
}

/** Sends what is meant for the given public origins to stand-ins, and refuses anything else that leaves loopback. */
export function routed(routes = {}) {
  const http = createHttpClient();
  return (request) => {
    const { origin, hostname } = new URL(request.url);
    if (routes[origin]) return http({ ...request, url: request.url.replace(origin, routes[origin].url) });
    if (hostname !== "127.0.0.1") throw new Error(`unexpected request to ${origin}`);
    return http(request);
  };
}

/** A kind's roles, each taking a spec to lay over `base`. */
export function stepsOf(name, base, context = {}) {
  const run = (role) => async (spec, more) =>
    runKind(await loadKind(name), role, { ...base, ...spec }, { http: routed(), now: () => NOW, ...context, ...more });
  return {
    source: run("source"),
    condition: run("condition"),
    target: run("target"),
    value: async (...args) => (await run("source")(...args)).value,
    met: async (...args) => (await run("condition")(...args)).met,
  };
}

export function settings(files) {
  return async (path) => files[path] && Buffer.from(files[path]);
}
