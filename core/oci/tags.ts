import * as z from "zod";
import type { HttpResponse } from "../http/types.ts";
import { parseHttpUrl } from "../http/url.ts";
import { badReply, jsonOf, notFound } from "../resources/remote/reply.ts";
import type { Registry } from "./registry.ts";

/** Amazon's registry refuses larger pages. */
const PAGE_SIZE = 1000;
const MAX_PAGES = 2000;

const page = z.object({ tags: z.array(z.string()).nullable() });

/** Every tag, in the registry's order. */
export function listTags(registry: Registry): Promise<string[]> {
  return registry.once("tags", async () => {
    const pages = new Map<string, string[]>();
    let url: string | undefined = `${registry.url}tags/list?n=${PAGE_SIZE}`;
    while (url) {
      if (pages.has(url)) throw badReply(url, "links its pages in a circle");
      if (pages.size === MAX_PAGES) throw badReply(url, `has more than ${MAX_PAGES} pages`);
      const reply = await registry.send({ url });
      if (reply.status === 404) throw notFound(`the repository ${registry.name} does not exist`);
      pages.set(url, jsonOf(reply, page).tags ?? []);
      url = nextPage(reply);
    }
    return [...pages.values()].flat();
  });
}

function nextPage({ headers, url }: HttpResponse): string | undefined {
  const [, link] = /<([^<>]*)>[^<]*?;\s*rel="?next\b/i.exec(headers.link ?? "") ?? [];
  return link && parseHttpUrl(link, new URL(url)).href;
}
