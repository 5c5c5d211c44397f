import { LATE, within } from "../base/deadline.ts";
import { BumplineError } from "../base/errors.ts";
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
