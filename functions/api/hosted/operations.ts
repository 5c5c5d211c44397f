import type { RouteConfig } from "@hono/zod-openapi";
import * as z from "zod";
import { pipelineId, pipelineInput } from "../../../core/hosted/input.ts";
import { STATES } from "../../../core/hosted/overview/dependencies.ts";
import * as schemas from "./schemas.ts";

export const pipelineParams = z.object({ id: pipelineId });
export const pageQuery = z.object({
  limit: z.coerce.number().int().min(1).max(100).default(25).describe("How many to list."),
  after: z
    .string()
    .regex(/^[\w.-]{1,100}$/, "must be the next of an earlier page")
    .optional()
    .describe("The `next` of the page before."),
});

export const overviewQuery = z.object({
  search: z.string().max(200).default("").describe("Only rows whose pipeline, manifest or source has these words."),
  state: z.enum(STATES).optional(),
  limit: z.coerce.number().int().min(1).max(2000).default(500).describe("How many rows to list."),
  after: z.coerce.number().int().min(0).default(0).describe("The `next` of the page before."),
});

const json = (description: string, schema: z.ZodType) => ({ description, content: { "application/json": { schema } } });
const problem = (description: string) => ({
  description,
  content: { "application/problem+json": { schema: schemas.refusal } },
});
const notFound = { 404: problem("There is no such pipeline or run.") };
const badInput = { 400: problem("The request is not valid.") };

const withApiKey = (operation: RouteConfig): RouteConfig => ({
  ...operation,
  tags: ["Pipelines"],
  security: [{ apiKey: [] }],
  responses: { ...operation.responses, 401: problem("The API key is missing or wrong, or the service has none.") },
});

export const operations: RouteConfig[] = [
  withApiKey({
    operationId: "getOverview",
    method: "get",
    path: "/v1/overview",
    summary: "List the dependencies of all pipelines as their last runs found them, worst first",
    request: { query: overviewQuery },
    responses: { 200: json("One page.", schemas.overview), ...badInput },
  }),
  withApiKey({
    operationId: "listPipelines",
    method: "get",
    path: "/v1/pipelines",
    summary: "List pipelines, in order of id",
    request: { query: pageQuery },
    responses: { 200: json("One page.", schemas.pipelineList), ...badInput },
  }),
  withApiKey({
    operationId: "putPipeline",
    method: "put",
    path: "/v1/pipelines/{id}",
    summary: "Create or replace a pipeline, after validating its manifests",
    request: { params: pipelineParams, body: { required: true, ...json("The pipeline.", pipelineInput) } },
    responses: {
      200: json("Replaced.", schemas.savedPipeline),
      201: json("Created.", schemas.savedPipeline),
      ...badInput,
      413: problem("The body is too large."),
    },
  }),
  withApiKey({
    operationId: "getPipeline",
    method: "get",
    path: "/v1/pipelines/{id}",
    summary: "Show a pipeline with its manifests",
    request: { params: pipelineParams },
    responses: { 200: json("The pipeline.", schemas.pipelineDetail), ...notFound },
  }),
  withApiKey({
    operationId: "removePipeline",
    method: "delete",
    path: "/v1/pipelines/{id}",
    summary: "Remove a pipeline with its schedule and secrets",
    request: { params: pipelineParams },
    responses: { 204: { description: "Removed." }, ...notFound },
  }),
  withApiKey({
    operationId: "startRun",
    method: "post",
    path: "/v1/pipelines/{id}/runs",
    summary: "Start a run, or queue one behind the run under way",
    request: {
      params: pipelineParams,
      headers: z.object({
        "idempotency-key": z.string().optional().describe("Requests that share one get the same run."),
      }),
    },
    responses: { 202: json("The run that serves this request.", schemas.runSummary), ...badInput, ...notFound },
  }),
  withApiKey({
    operationId: "listRuns",
    method: "get",
    path: "/v1/pipelines/{id}/runs",
    summary: "List a pipeline's runs, newest first",
    request: { params: pipelineParams, query: pageQuery },
    responses: { 200: json("One page.", schemas.runList), ...badInput, ...notFound },
  }),
  withApiKey({
    operationId: "getRun",
    method: "get",
    path: "/v1/runs/{id}",
    summary: "Show a run with its report so far",
    request: { params: z.object({ id: z.string() }) },
    responses: { 200: json("The run.", schemas.runDetail), ...notFound },
  }),
  {
    operationId: "receiveGitHubEvent",
    method: "post",
    path: "/v1/webhooks/github",
    tags: ["Pipelines"],
    summary:
      "Take GitHub's tag and release events: refresh the cache, and start the pipelines that watch the repository",
    request: {
      headers: z.object({
        "x-github-event": z.string(),
        "x-github-delivery": z.string().optional(),
        "x-hub-signature-256": z.string(),
      }),
    },
    responses: {
      200: json("The event says nothing of tags or releases.", schemas.webhookReply),
      202: json("Taken.", schemas.webhookReply),
      ...badInput,
      401: problem("The signature is missing or wrong, or the service has no webhook secret."),
    },
  },
];
