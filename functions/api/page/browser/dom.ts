export type Child = Node | string | false | null | undefined | readonly Child[];
type Attributes = Record<string, string | boolean | undefined>;

/** Makes an element. A string always becomes a text node, so nothing from outside is ever read as markup. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  append(element, children);
  return element;
}

function append(parent: Element, child: Child): void {
  if (typeof child === "string" || child instanceof Node) parent.append(child);
  else if (child) for (const one of child) append(parent, one);
}

/** Replaces an element's content. The keyboard's focus goes to the successor that has the same `data-key`. */
export function fill(parent: Element, ...children: Child[]): void {
  const focused = document.activeElement;
  const key = parent.contains(focused) ? focused?.getAttribute("data-key") : undefined;
  parent.replaceChildren();
  append(parent, children);
  if (key) parent.querySelector<HTMLElement>(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

/** Draws only when the data differs from the last time, so that polling leaves a reader's selection alone. */
export function redrawing<Data>(parent: Element, draw: (data: Data) => Child): (data: Data) => void {
  let shown: string | undefined;
  return (data) => {
    const text = JSON.stringify(data);
    if (text !== shown) fill(parent, draw(data));
    shown = text;
  };
}

export function button(attributes: Attributes, label: Child, onClick: () => void): HTMLButtonElement {
  const element = h("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", onClick);
  return element;
}

/** An address from data is a link only if it is http(s). */
export function outsideLink(url: string, ...children: Child[]): HTMLElement {
  return /^https?:\/\//i.test(url) ? h("a", { href: url, rel: "noreferrer" }, children) : h("span", {}, children);
}

export function notice(tone: "error" | "warning", ...children: Child[]): HTMLElement {
  return h("p", { class: `notice ${tone}`, role: tone === "error" ? "alert" : undefined }, children);
}

/** A list of short facts on one line. */
export function facts(...items: Child[]): HTMLElement {
  return h(
    "ul",
    { class: "facts" },
    items.map((item) => item && h("li", {}, item)),
  );
}

/** What a view gets. Its address follows the `#`, and mirrors the API's: `#/latest/helm/helm?kind=stable`, `#/runs/ID`. */
export interface ViewContext {
  root: HTMLElement;
  /** The address's path, after its first part. */
  path: string;
  search: URLSearchParams;
  /** Aborts when the reader goes elsewhere. */
  signal: AbortSignal;
}

export function setTitle(subject?: string): void {
  document.title = subject ? `${subject} · Bumpline` : "Bumpline";
}
