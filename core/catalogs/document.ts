/** For services that give a whole list in one HTTP document. */
import type { HttpClient, HttpResponse } from "../clients/http/types.ts";
import { displayUrl } from "../clients/http/url.ts";
import type { Snapshot } from "../model/catalog.ts";

export interface HttpContext {
  http: HttpClient;
}

export interface Listing extends Pick<Snapshot, "items" | "latest"> {
  /** It also rests on a second reply, which can change while the document stays the same. */
  hasSecondSource?: boolean;
}

/** A catalog's names, from the address of its document. `type` keeps two readings of one address apart. */
export function documentAt(type: string, url: string, settings: object) {
  return { settings, subject: `${type} ${displayUrl(url)}`, service: new URL(url).host };
}

/** Asks with the ETag of `previous`, and reads the reply only if the document has changed. */
export async function fetchDocument(
  previous: Snapshot | undefined,
  send: (conditions: Record<string, string>) => Promise<HttpResponse>,
  parse: (reply: HttpResponse) => Listing | Promise<Listing>,
): Promise<Snapshot> {
  const etag = previous?.pages?.[0]?.etag;
  const reply = await send(etag ? { "if-none-match": etag } : {});
  if (previous && etag && reply.status === 304) return previous;
  const { hasSecondSource, ...listing } = await parse(reply);
  const page = { etag: hasSecondSource ? undefined : reply.headers.etag, count: listing.items.length };
  return { ...listing, extent: "whole", pages: [page] };
}

/** Helm and Go write a date that they lack as the year 1, and reproducible builds as 1970. */
export function parseDate(text: unknown): number | undefined {
  const time = typeof text === "string" ? Date.parse(text) : 0;
  return time > 0 ? time : undefined;
}
