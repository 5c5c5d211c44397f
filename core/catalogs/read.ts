import { LATE, within } from "../base/deadline.ts";
import { BumplineError } from "../base/errors.ts";
import type { ClientContext } from "../clients/context.ts";
import type { Catalog, List, ListItem, ListRequest } from "../model/catalog.ts";

/** Reads a list from its service, with no cache. */
export async function readList<Item extends ListItem>(
  catalog: Catalog<Item>,
  { enough, waitMs = Infinity }: ListRequest<Item> = {},
): Promise<List<Item>> {
  const fetchedAt = Date.now();
  const snapshot = await within(waitMs, catalog.fetch({ enough }));
  if (snapshot === LATE) throw timedOut(catalog);
  const { items, latest, extent } = snapshot;
  return { items, latest, complete: extent === "whole", fetchedAt, stale: false };
}

export function timedOut({ service }: Pick<Catalog, "service">): BumplineError {
  return new BumplineError("timeout", `${service} did not answer in time`);
}

/** The same words for what is private as for what is missing. */
export function missing({ label }: Pick<Catalog, "label">): BumplineError {
  return new BumplineError("not-found", `${label} does not exist, or is private`);
}

/** A throttled service did not say whether the caller may still see a list. The cache keeps it, but does not serve it. */
export class AccessUnknownError extends BumplineError {
  constructor(message: string, retryAt: number | undefined) {
    super("rate-limited", message, { retryAt });
  }
}

/** Lets the steps of a run share one fetch. A read of the first pages and a read of all are shared apart. */
export function sharingFetch<Item extends ListItem>(
  catalog: Catalog<Item>,
  shared: ClientContext["shared"],
): Catalog<Item> {
  const key = JSON.stringify([catalog.subject, catalog.list, catalog.settings]);
  return { ...catalog, fetch: (options) => shared(`${key} ${Boolean(options.enough)}`, () => catalog.fetch(options)) };
}
