import * as z from "zod";
import { decodeText } from "../base/text/encoding.ts";
import { expectOk } from "../clients/http/status.ts";
import type { HttpResponse } from "../clients/http/types.ts";
import { displayUrl } from "../clients/http/url.ts";
import { flag, text, unsupported } from "../model/fields.ts";
import { defineKind, type StepContext } from "../model/kind.ts";
import { problemIf, requiredText } from "./fields.ts";

const SECRET_HEADER = /authorization|cookie|token|secret|password|key$/i;

const headers = (description: string) => z.record(z.string(), z.string()).optional().describe(description);

const spec = z.object({
  url: requiredText("The address to ask."),
  returnresponseheader: text("A source gives this header instead of the body. Redirects are then not followed."),
  request: z
    .object({
      verb: text("Default: GET."),
      body: text("Sent with POST, PUT and PATCH, which need it."),
      headers: headers("Headers to send."),
      nofollowredirects: flag("Takes a redirect as the answer."),
    })
    .optional()
    .describe("How to ask."),
  responseasserts: z
    .object({
      statuscode: z.number().int().optional().describe("The status to expect. Default: any below 400."),
      headers: headers("Headers that must have exactly these values."),
    })
    .optional()
    .describe("What a condition expects. Redirects are then not followed."),
  age: unsupported("an address has no list of dated releases"),
});

type Spec = z.infer<typeof spec>;

export default defineKind({
  summary: "Reads the body or a header of an HTTP reply, or checks its status and headers.",
  spec,
  check: (spec) => [
    ...problemIf(
      spec.returnresponseheader && hasAssertions(spec),
      "responseasserts",
      "cannot be used with returnresponseheader",
    ),
    ...problemIf(sendsBody(spec) && !spec.request?.body, "request.body", "is needed with POST, PUT and PATCH"),
  ],
  reach: () => "network",

  async source(spec, context) {
    const reply = await send(spec, context);
    if (reply.status >= 400) expectOk(reply);
    if (spec.returnresponseheader) return { value: headerOf(reply, spec.returnresponseheader) };
    return { value: decodeText(reply.body, displayUrl(spec.url)).text };
  },

  async condition(spec, context) {
    const reply = await send(spec, context);
    const { statuscode, headers = {} } = spec.responseasserts ?? {};
    // A server error or a rate limit says nothing about whether the thing exists.
    if (!statuscode && (reply.status >= 500 || reply.status === 429)) expectOk(reply);
    const mismatches = Object.entries(headers)
      .filter(([name, value]) => headerOf(reply, name) !== value)
      .map(([name, value]) => `${name} is "${headerOf(reply, name)}", not "${value}"`);
    const met = mismatches.length === 0 && (statuscode ? reply.status === statuscode : reply.status < 400);
    const expected = statuscode && statuscode !== reply.status ? `, not ${statuscode}` : "";
    return {
      met,
      message: [`${displayUrl(spec.url)} answered HTTP ${reply.status}${expected}`, ...mismatches].join("; "),
    };
  },
});

function hasAssertions({ responseasserts }: Spec): boolean {
  return Boolean(responseasserts?.statuscode) || Object.keys(responseasserts?.headers ?? {}).length > 0;
}

function sendsBody({ request }: Spec): boolean {
  return /^(POST|PUT|PATCH)$/i.test(request?.verb ?? "");
}

function headerOf({ headers }: HttpResponse, name: string): string {
  return (Object.hasOwn(headers, name.toLowerCase()) && headers[name.toLowerCase()]) || "";
}

function send(spec: Spec, context: StepContext): Promise<HttpResponse> {
  const { verb, body, headers = {}, nofollowredirects } = spec.request ?? {};
  for (const [name, value] of Object.entries(headers)) {
    if (SECRET_HEADER.test(name)) context.hide(value.replace(/^(basic|bearer|token) +/i, ""));
  }
  return context.http({
    url: spec.url,
    method: verb || "GET",
    headers,
    body: sendsBody(spec) ? body : undefined,
    followRedirects: !(nofollowredirects || spec.returnresponseheader || hasAssertions(spec)),
  });
}
