import { once } from "../extension.ts";
import { errorReply, problemReply } from "../problem.ts";
import type { RouteOptions } from "../reply.ts";
import { type Call, JSON_TYPE, OPEN_TO_ALL, type Reply, type Route } from "../reply.ts";
import { redirectRoutes } from "./redirects.ts";

const METHODS = "GET, HEAD, OPTIONS";
const HEALTHY: Reply = {
  status: 200,
  headers: { ...OPEN_TO_ALL, "content-type": JSON_TYPE, "cache-control": "no-store" },
  body: JSON.stringify({ status: "ok" }),
};
const PREFLIGHT: Reply = {
  status: 204,
  headers: {
    ...OPEN_TO_ALL,
    "access-control-allow-methods": METHODS,
    "access-control-allow-headers": "authorization, if-none-match",
    "access-control-max-age": "86400",
  },
  body: null,
};

/** The routes that need no API key. Each loads its code, and the lists, on its first request. */
export function publicRoutes(getOptions: () => Promise<RouteOptions>): Route[] {
  const options = once(getOptions);
  const lazy = (path: string, load: () => Promise<(options: RouteOptions) => Route["answer"]>): Route => {
    let ready: Route["answer"] | undefined;
    const prepare = once(async () => {
      const [create, settings] = await Promise.all([load(), options()]);
      ready = create(settings);
      return ready;
    });
    return { path, answer: (call) => (ready ? ready(call) : prepare().then((answer) => answer(call), errorReply)) };
  };
  return [
    lazy("/v1/latest/:group/:name", async () => (await import("./latest.ts")).latestRoute),
    lazy("/v1/packages/:group/:name{.+}", async () => (await import("./latest.ts")).packageRoute),
    lazy("/badge/packages/:group/:name{.+}", async () => (await import("./badges.ts")).packageBadgeRoute),
    lazy("/badge/:group/:name", async () => (await import("./badges.ts")).ownBadgeRoute),
    lazy("/github/v/tag/:group/:name", async () => (await import("./badges.ts")).tagBadgeRoute),
    lazy("/github/v/release/:group/:name", async () => (await import("./badges.ts")).releaseBadgeRoute),
    ...redirectRoutes,
    { path: "/healthz", answer: () => HEALTHY },
  ].map(readOnly);
}

export function readOnly({ path, answer }: Route): Route {
  const refuse = ({ method }: Call) =>
    method === "OPTIONS"
      ? PREFLIGHT
      : problemReply(405, `${method} is not allowed here.`, { ...OPEN_TO_ALL, allow: METHODS });
  return { path, answer: (call) => (call.method === "GET" || call.method === "HEAD" ? answer(call) : refuse(call)) };
}
