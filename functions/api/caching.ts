import { type Call, OPEN_TO_ALL, type Reply } from "./reply.ts";

/** For a stale answer or a failure that may pass. */
export const BRIEF_SECONDS = 30;
const DAY_SECONDS = 86_400;

interface Content {
  /** Default: 200. */
  status?: number;
  type: string;
  body: string;
  /** What the ETag stands for, when not the whole body. */
  etagContent?: string;
  seconds: number;
  headers?: Record<string, string>;
}

/** A reply in each of the forms in which it may be sent. */
export type Cacheable = (call: Call, isPrivate: boolean) => Reply;

export function cacheable({ status = 200, type, body, etagContent = body, seconds, headers }: Content): Cacheable {
  // An import would load all of Web Crypto at start-up.
  const hash = process.getBuiltinModule("node:crypto").createHash("sha256").update(etagContent).digest("base64url");
  const tag = `"${hash.slice(0, 22)}"`;
  const formsFor = (policy: string) => {
    const shared = { ...OPEN_TO_ALL, etag: `W/${tag}`, vary: "authorization", "cache-control": policy };
    return {
      whole: { status, headers: { ...shared, ...headers, "content-type": type }, body },
      unchanged: { status: 304, headers: shared, body: null },
    };
  };
  const [open, own] = [formsFor(publicPolicy(seconds)), formsFor(`private, max-age=${seconds}`)];
  return (call, isPrivate) => {
    // A 304 stands only for a 200.
    const known = status === 200 ? call.header("if-none-match") : undefined;
    return (isPrivate ? own : open)[known === "*" || known?.includes(tag) ? "unchanged" : "whole"];
  };
}

/** Lambda freezes once it has replied, so refreshing in the background is left to the CDN. */
function publicPolicy(seconds: number): string {
  const staleUse = seconds > 0 ? `, stale-while-revalidate=${seconds}, stale-if-error=${DAY_SECONDS}` : "";
  return `public, max-age=${seconds}, s-maxage=${seconds}${staleUse}`;
}
