import { OpenAPIHono } from "@hono/zod-openapi";
import { Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import type { Environment } from "../../../core/base/environment.ts";
import { invalid } from "../../../core/base/errors.ts";
import { ManifestError, pipelineInput } from "../../../core/hosted/input.ts";
import { removePipeline, savePipeline } from "../../../core/hosted/register.ts";
import { requestRun } from "../../../core/hosted/run/queue.ts";
import { readReport } from "../../../core/hosted/run/report.ts";
import { withHost } from "../../../core/hosted/runtime/host.ts";
import { openCodec } from "../../../core/hosted/store/encryption.ts";
import { getPipeline, listPipelines, readDefinition } from "../../../core/hosted/store/pipelines.ts";
import { getRun, isOver, listRuns } from "../../../core/hosted/store/runs.ts";
import type { Extension } from "../extension.ts";
import { errorReply, problem } from "../problem.ts";
import { toResponse } from "../reply.ts";
import { operations, overviewQuery, pageQuery, pipelineParams } from "./operations.ts";
import { parseJson, requireApiKey, validated } from "./requests.ts";
import type { RunDetail } from "./schemas.ts";
import { currentQueue, truncateReport, viewOverview, viewPipeline, viewRun } from "./views.ts";
import { receiveWebhook, type WebhookOptions } from "./webhook.ts";

/** Leaves room for escaping within the 6 MiB that a Lambda can take in and give back. */
const MAX_BODY_BYTES = 4 * 1024 * 1024;

export interface HostedOptions extends WebhookOptions {
  env: Environment;
  /** With none, the routes are closed. */
  apiKey(): Promise<string | undefined>;
}

export function hostedRoutes(options: HostedOptions): Extension {
  const { platform, env } = options;
  const app = new Hono();
  const idOf = (params: unknown) => validated(pipelineParams, params).id;
  const tooLarge = () => problem(413, `the body is over the limit of ${MAX_BODY_BYTES / 2 ** 20} MiB`);
  const limitBody = bodyLimit({ maxSize: MAX_BODY_BYTES, onError: tooLarge });

  app.post("/v1/webhooks/github", limitBody, receiveWebhook(options));
  app.use("/v1/pipelines/*", requireApiKey(options.apiKey));
  app.use("/v1/runs/*", requireApiKey(options.apiKey));

  app.get("/v1/overview", requireApiKey(options.apiKey), async (c) =>
    c.json(await viewOverview(platform, validated(overviewQuery, c.req.query()))),
  );

  app.get("/v1/pipelines", async (c) => {
    const { pipelines, next = null } = await listPipelines(platform, validated(pageQuery, c.req.query()));
    return c.json({ pipelines: await Promise.all(pipelines.map((one) => viewPipeline(platform, one))), next });
  });

  app.put("/v1/pipelines/:id", limitBody, async (c) => {
    const id = idOf(c.req.param());
    const input = validated(pipelineInput, parseJson(new Uint8Array(await c.req.arrayBuffer())));
    const { pipeline, created, warnings } = await withHost({ env }, (host) => savePipeline(platform, id, input, host));
    return c.json({ ...(await viewPipeline(platform, pipeline)), warnings }, created ? 201 : 200);
  });

  app.get("/v1/pipelines/:id", async (c) => {
    const found = await getPipeline(platform, idOf(c.req.param()));
    const codec = await openCodec(platform.secrets, found.id, found.incarnation);
    const { pipeline, definition } = await readDefinition(platform, found, codec);
    return c.json({ ...(await viewPipeline(platform, pipeline)), ...definition });
  });

  app.delete("/v1/pipelines/:id", async (c) => {
    await removePipeline(platform, idOf(c.req.param()));
    return c.body(null, 204);
  });

  app.post("/v1/pipelines/:id/runs", limitBody, async (c) => {
    // Ignoring `{ "mode": "diff" }` would apply changes that the caller only meant to see.
    if (!/^(\{\s*\})?$/.test((await c.req.text()).trim()))
      throw invalid("a run takes no options: it runs the pipeline as pushed");
    const key = c.req.header("idempotency-key") || undefined;
    const run = await requestRun(platform, idOf(c.req.param()), { type: "manual", key });
    return c.json(viewRun(run), 202, { location: `/v1/runs/${run.id}` });
  });

  app.get("/v1/pipelines/:id/runs", async (c) => {
    const page = validated(pageQuery, c.req.query());
    const pipeline = await getPipeline(platform, idOf(c.req.param()));
    await currentQueue(platform, pipeline.id);
    const { runs, next = null } = await listRuns(platform, pipeline, page);
    return c.json({ runs: runs.map(viewRun), next });
  });

  app.get("/v1/runs/:id", async (c) => {
    let run = await getRun(platform, c.req.param("id"));
    if (!isOver(run)) await currentQueue(platform, run.pipelineId);
    if (run.status !== "finished") run = await getRun(platform, run.joined ?? run.id);
    const { record, report } = await readReport(platform, run);
    return c.json({ ...viewRun(record), ...truncateReport(report) } satisfies RunDetail);
  });

  for (const path of new Set(operations.map(({ path }) => path))) {
    const allow = operations.flatMap((one) => (one.path === path ? one.method.toUpperCase() : [])).join(", ");
    app.all(path.replace("{id}", ":id"), () => problem(405, `this route takes ${allow}`, { allow }));
  }
  app.notFound(() => problem(404, "there is no such route"));
  app.onError((error) =>
    toResponse(errorReply(error, error instanceof ManifestError ? { problems: error.problems } : {})),
  );
  return { fetch: app.fetch, openapi: describeRoutes };
}

function describeRoutes() {
  const { openAPIRegistry: registry, getOpenAPI31Document } = new OpenAPIHono();
  registry.registerComponent("securitySchemes", "apiKey", { type: "http", scheme: "bearer" });
  for (const operation of operations) registry.registerPath(operation);
  const { paths = {}, components } = getOpenAPI31Document({ openapi: "3.1.0", info: { title: "", version: "" } });
  return { paths, components };
}
