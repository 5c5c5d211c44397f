import { Readable } from "node:stream";
import type { HttpClient } from "../../core/clients/http/types.ts";

interface SdkRequest {
  method: string;
  protocol: string;
  hostname: string;
  port?: number;
  path: string;
  query?: Record<string, string | string[] | null>;
  headers: Record<string, string>;
  body?: string | Uint8Array;
}

/** A `requestHandler` for the AWS SDK, which by itself follows no proxy variable and trusts no company's CA. */
export function sdkTransport(http: HttpClient) {
  return {
    async handle({ method, protocol, hostname, port, path, query = {}, headers, body }: SdkRequest) {
      const pairs = Object.entries(query).flatMap(([name, values]) =>
        [values].flat().map((value) => [name, value ?? ""].map(encodeURIComponent).join("=")),
      );
      const url = `${protocol}//${hostname}${port ? `:${port}` : ""}${path}${pairs.length > 0 ? `?${pairs.join("&")}` : ""}`;
      const reply = await http({ url, method, headers, body, followRedirects: false });
      return { response: { statusCode: reply.status, headers: reply.headers, body: Readable.from([reply.body]) } };
    },
  };
}
