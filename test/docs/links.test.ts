import { existsSync, readdirSync, readFileSync } from "node:fs";
import { fromMarkdown } from "mdast-util-from-markdown";
import { expect, it } from "vitest";

const root = new URL("../../", import.meta.url);
const pages = readdirSync(new URL("docs", root))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);

const flatten = (node) => [node, ...(node.children ?? []).flatMap(flatten)];
const parsed = new Map();

function nodesOf({ pathname, href }) {
  if (!parsed.has(pathname)) parsed.set(pathname, flatten(fromMarkdown(readFileSync(new URL(href)))));
  return parsed.get(pathname);
}

/** GitHub's anchor for a heading. */
function anchorOf(heading) {
  const text = flatten(heading).map(({ value = "" }) => value);
  return `#${text
    .join("")
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-")}`;
}

function linksOf(page) {
  const url = new URL(page, root);
  const links = nodesOf(url).flatMap((node) => (node.url ? [new URL(node.url, url)] : []));
  return links.filter(({ protocol }) => protocol === "file:");
}

function resolves(link) {
  if (!existsSync(link)) return false;
  return !link.hash || nodesOf(link).some((node) => node.type === "heading" && anchorOf(node) === link.hash);
}

it.each(["README.md", ...pages])("%s links only to files and headings that exist", (page) => {
  expect(
    linksOf(page)
      .filter((link) => !resolves(link))
      .map(String),
  ).toEqual([]);
});

it("the README links to every page", () => {
  const linked = linksOf("README.md").map(({ pathname }) => pathname.slice(root.pathname.length));
  expect(pages.filter((page) => !linked.includes(page))).toEqual([]);
});
