import * as z from "zod";
import { badReply, jsonOf, nextLink, notFound } from "../http/reply.ts";
import type { Registry } from "./registry.ts";

/** Amazon's registry refuses larger pages. */
const PAGE_SIZE = 1000;
const MAX_PAGES = 2000;

/** An empty list may be null, or left out. */
const page = z
  .object({ name: z.string().nullish(), tags: z.array(z.string()).nullish() })
  .refine(({ name, tags }) => name || tags !== undefined, "is not a list of tags");

/** Every tag, in the registry's order. */
export function listTags(registry: Registry): Promise<string[]> {
  return registry.once("tags", async () => {
    const first = `${registry.url}tags/list?n=${PAGE_SIZE}`;
    const asked = new Set<string>();
    const all = new Set<string>();
    let url: string | undefined = first;
    let isGuess = false;
    while (url) {
      if (asked.has(url)) throw badReply(url, "links its pages in a circle");
      if (asked.size === MAX_PAGES) throw badReply(url, `has more than ${MAX_PAGES} pages`);
      asked.add(url);
      const reply = await registry.send({ url });
      // Amazon's `last` is not a tag, so it refuses a guess. It links every page that it has.
      if (isGuess && [400, 404, 405].includes(reply.status)) break;
      if (reply.status === 404) throw notFound(`the repository ${registry.name} does not exist`);
      const tags = jsonOf(reply, page).tags ?? [];
      const known = all.size;
      for (const tag of tags) all.add(tag);
      url = nextLink(reply);
      // The specification lets a full page go without a link, even when more follow.
      isGuess = !url && tags.length === PAGE_SIZE && all.size > known;
      if (isGuess) url = `${first}&last=${encodeURIComponent(tags.at(-1) ?? "")}`;
    }
    return [...all];
  });
}
