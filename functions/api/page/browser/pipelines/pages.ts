import { h } from "../dom.ts";
import type { ApiViewContext } from "./api-key.ts";

const PAGE_SIZE = 20;

/** The part of a paged list that the address names. */
export function pagePath({ search }: ApiViewContext, path: string): string {
  const after = search.get("after");
  return `${path}?${new URLSearchParams({ limit: `${PAGE_SIZE}`, ...(after && { after }) })}`;
}

export function pageLinks({ search }: ApiViewContext, next: string | null): HTMLElement {
  const first = location.hash.replace(/\?.*/, "");
  return h(
    "p",
    { class: "pages" },
    search.has("after") && h("a", { href: first, "data-key": "first" }, "First page"),
    next && h("a", { href: `${first}?${new URLSearchParams({ after: next })}`, "data-key": "next" }, "Next page"),
  );
}
