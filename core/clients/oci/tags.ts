import * as z from "zod";
import { notFound } from "../../base/errors.ts";
import { badReply, jsonOf, nextLink } from "../http/reply.ts";
import type { Registry } from "./registry.ts";

/** Amazon's registry refuses larger pages. */
const PAGE_SIZE = 1000;
/** A registry may cut its pages shorter, to a round size of its own. */
const PAGE_SIZE_STEP = 50;
const MAX_PAGES = 2000;

/** An empty list may be null, or left out. */
const page = z
  .object({ name: z.string().nullish(), tags: z.array(z.string()).nullish() })
  .refine(({ name, tags }) => name || tags !== undefined, "is not a list of tags");

export interface TagList {
  /** In the registry's order. */
  tags: string[];
  /** Set only when one reply holds the whole list. */
  etag?: string;
}

/** Every tag. Gives `known` itself when the registry confirms its ETag. */
export function listTags(registry: Registry, known?: TagList): Promise<TagList> {
  return registry.once(`tags ${known?.etag}`, async () => {
    const first = `${registry.url}tags/list?n=${PAGE_SIZE}`;
    const asked = new Set<string>();
    const all = new Set<string>();
    let url: string | undefined = first;
    let isGuess = false;
    let etag: string | undefined;
    while (url) {
      if (asked.has(url)) throw badReply(url, "links its pages in a circle");
      if (asked.size === MAX_PAGES) throw badReply(url, `has more than ${MAX_PAGES} pages`);
      asked.add(url);
      const condition = url === first && known?.etag;
      const reply = await registry.send(condition ? { url, headers: { "if-none-match": condition } } : { url });
      if (condition && reply.status === 304) return known;
      // Amazon's `last` is not a tag, so it refuses a guess. It links every page that it has.
      if (isGuess && [400, 404, 405].includes(reply.status)) break;
      if (reply.status === 404) throw notFound(`the repository ${registry.name} does not exist`);
      const tags = jsonOf(reply, page).tags ?? [];
      const before = all.size;
      for (const tag of tags) all.add(tag);
      url = nextLink(reply);
      // An ETag covers the body alone, so a full page would still match after another page appeared.
      const mayBeFull = tags.length % PAGE_SIZE_STEP === 0;
      etag = asked.size === 1 && !url && !mayBeFull ? reply.headers.etag : undefined;
      // The specification lets a full page go without a link, even when more follow.
      isGuess = !url && tags.length === PAGE_SIZE && all.size > before;
      if (isGuess) url = `${first}&last=${encodeURIComponent(tags.at(-1) ?? "")}`;
    }
    return { tags: [...all], etag };
  });
}
