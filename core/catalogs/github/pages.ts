import { BumplineError } from "../../base/errors.ts";
import type { FetchOptions, Snapshot } from "../../model/catalog.ts";

export const PAGE_SIZE = 100;
export const MAX_PAGES = 5000;
const PAGES_AT_ONCE = 10;

export interface Page<Item> {
  items: readonly Item[];
  etag: string | undefined;
  /** The highest page that is known to exist. */
  lastKnown: number;
}

export type PageReader<Item> = (number: number, etag?: string) => Promise<Page<Item> | "unchanged" | "capped">;

/** Reads a page at a time while `enough` may stop it, else many at once. One failed page fails the list. */
export async function readPages<Item>(
  read: PageReader<Item>,
  { enough, previous }: FetchOptions<Item>,
): Promise<Snapshot<Item>> {
  const known = pagesOf(previous);
  const items: Item[] = [];
  const pages: Snapshot["pages"] = [];

  async function load(number: number) {
    const old = known[number - 1];
    const page = await read(number, old?.etag);
    if (page !== "unchanged") return page;
    if (!old) throw new BumplineError("bad-reply", "GitHub answered 304 to a request that named no ETag");
    return old;
  }

  for (let lastKnown = 1; pages.length < MAX_PAGES; ) {
    const first = pages.length + 1;
    // Batches end on multiples of ten, as GitHub's cap does.
    const last = enough ? first : Math.min(lastKnown, Math.ceil(first / PAGES_AT_ONCE) * PAGES_AT_ONCE);
    const batch = await Promise.all(Array.from({ length: last - first + 1 }, (_, index) => load(first + index)));
    for (const page of batch) {
      if (page === "capped") return { items, pages, extent: "capped" };
      items.push(...page.items);
      pages.push({ etag: page.etag, count: page.items.length });
      lastKnown = page.lastKnown;
      if (lastKnown <= pages.length) return { items, pages, extent: "whole" };
    }
    if (enough?.(items.slice())) return { items, pages, extent: "partial" };
  }
  throw tooManyPages();
}

export function tooManyPages(): BumplineError {
  return new BumplineError("bad-reply", `the list is over the limit of ${MAX_PAGES} pages`);
}

function pagesOf<Item>(snapshot: Snapshot<Item> | undefined): Page<Item>[] {
  if (!snapshot?.pages) return [];
  const lastKnown = snapshot.pages.length + (snapshot.extent === "whole" ? 0 : 1);
  let end = 0;
  return snapshot.pages.map(({ etag, count }) => {
    end += count;
    return { items: snapshot.items.slice(end - count, end), etag, lastKnown };
  });
}

/** The highest page that a `Link` header shows to exist. Only `next` is relied on; `last` lets pages be read at once. */
export function lastKnownPage(link: string | undefined, number: number): number {
  if (!link || !/rel="?next\b/.test(link)) return number;
  const last = /<[^<>]*[?&]page=(\d+)[^<>]*>;\s*rel="?last\b/.exec(link)?.[1];
  return Math.max(number + 1, Number(last ?? 0));
}
