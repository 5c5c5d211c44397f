import { type Context, Hono } from "hono";
import { cacheable } from "./caching.ts";
import { type LoadExtension, once } from "./extension.ts";
import { problem, problemResponse } from "./problem.ts";
import { type Call, JSON_TYPE, OPEN_TO_ALL, type Route, toResponse } from "./reply.ts";
import { readOnly } from "./routes/index.ts";

export interface AppParts {
  /** From `publicRoutes`. */
  routes: Route[];
  /** Pipelines, runs and webhooks. */
  hosted?: LoadExtension;
  /** The web page, at `/`. */
  page?: LoadExtension;
}

const HOSTED_PATHS = ["/v1/pipelines/*", "/v1/runs/*", "/v1/webhooks/*", "/v1/overview"];
const DESCRIPTION_SECONDS = 300;

export function createApp({ routes, ...parts }: AppParts): Hono {
  const app = new Hono({ strict: false });
  const [hosted, page] = [parts.hosted, parts.page].map((load) => load && once(load));

  const description = once(async () => {
    const { describeApi } = await import("./openapi.ts");
    const body = JSON.stringify(describeApi(await (await hosted?.())?.openapi?.()));
    return cacheable({ type: JSON_TYPE, body, seconds: DESCRIPTION_SECONDS });
  });
  const describe = readOnly({ path: "/openapi.json", answer: async (call) => (await description())(call, false) });

  // No middleware: Hono answers fastest when one handler matches.
  for (const { path, answer } of [...routes, describe]) {
    app.all(path, async (context) => toResponse(await answer(callOf(context))));
  }
  if (hosted) mount(app, HOSTED_PATHS, hosted);
  if (page) mount(app, ["/"], page);

  app.notFound(() => problem(404, "There is no such route; /openapi.json lists them.", OPEN_TO_ALL));
  app.onError(problemResponse);
  return app;
}

function callOf({ req }: Context): Call {
  const { method, url } = req;
  return {
    method,
    target: url.slice(url.indexOf("/", "https://".length)),
    params: () => req.param(),
    header: (name) => req.header(name),
  };
}

function mount(app: Hono, paths: string[], load: LoadExtension): void {
  app.on("ALL", paths, async ({ req }) => {
    const response = await (await load()).fetch(req.raw);
    if (!response.headers.has("cache-control")) response.headers.set("cache-control", "no-store");
    return response;
  });
}
