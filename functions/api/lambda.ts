import type { LambdaContext, LambdaEvent } from "hono/aws-lambda";
import { directly } from "./direct.ts";
import { once } from "./extension.ts";
import { publicRoutes } from "./routes/index.ts";

const service = once(async () => (await import("./aws-service.ts")).openAwsService(process.env));
const routes = publicRoutes(service);
const answerDirectly = directly(routes);

const wholeApp = once(async () => {
  const [{ handle }, { createApp }] = await Promise.all([import("hono/aws-lambda"), import("./app.ts")]);
  const hosted = async () => (await import("./hosted/aws.ts")).hostedOnAws(await service());
  const page = async () => (await import("./page/index.ts")).webPage(process.env);
  // Pipelines live in the table; look-ups can do without one.
  return handle(createApp({ routes, page, ...(process.env.BUMPLINE_TABLE && { hosted }) }));
});

/** For API Gateway's HTTP API. The public routes skip Hono's adapter, whose `Request` would double a cold start. */
export async function handler(event: LambdaEvent, context?: LambdaContext) {
  if ("rawPath" in event) {
    const { rawPath, rawQueryString, headers = {}, requestContext } = event;
    const reply = await answerDirectly({
      method: requestContext.http.method,
      target: rawQueryString ? `${rawPath}?${rawQueryString}` : rawPath,
      header: (name) => headers[name],
    });
    if (reply)
      return { statusCode: reply.status, headers: reply.headers, body: reply.body ?? "", isBase64Encoded: false };
  }
  return (await wholeApp())(event, context);
}
