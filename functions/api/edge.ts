import { readFile } from "node:fs/promises";
import type { CloudFrontRequestEvent, CloudFrontRequestResult } from "aws-lambda";
import type { Environment } from "../../core/base/environment.ts";
import { codeOf, invalid } from "../../core/base/errors.ts";
import { directly } from "./direct.ts";
import { publicRoutes } from "./routes/index.ts";

/** Lambda@Edge has no variables of its own, so they come from a `config.json` beside the handler. */
async function readSettings(): Promise<Environment> {
  const text = await readFile(new URL("config.json", import.meta.url), "utf8").catch((error) => {
    if (codeOf(error) === "ENOENT") return "{}";
    throw error;
  });
  const settings: unknown = JSON.parse(text.replace(/^\uFEFF/, ""));
  if (typeof settings !== "object" || !settings || Object.values(settings).some((value) => typeof value !== "string")) {
    throw invalid("config.json must map names of variables to texts");
  }
  return { ...process.env, ...settings };
}

const answerDirectly = directly(
  publicRoutes(async () => (await import("./aws-service.ts")).openAwsService(await readSettings())),
);

/** For CloudFront's origin requests. It answers the public routes, and passes anything else on to the origin. */
export async function handler(event: CloudFrontRequestEvent): Promise<CloudFrontRequestResult> {
  const request = event.Records[0]?.cf.request;
  if (!request) throw invalid("the event holds no CloudFront request");
  const reply = await answerDirectly({
    method: request.method,
    target: request.querystring ? `${request.uri}?${request.querystring}` : request.uri,
    header: (name) => request.headers[name]?.map(({ value }) => value).join(", "),
  });
  if (!reply) return request;
  const headers = Object.entries(reply.headers).map(([key, value]) => [key, [{ key, value }]]);
  return { status: `${reply.status}`, headers: Object.fromEntries(headers), ...(reply.body && { body: reply.body }) };
}
