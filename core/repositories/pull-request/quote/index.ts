/**
 * Quotes a release's notes in a pull request. Code stays as it is and links lead upstream,
 * while nobody is mentioned, no issue is closed, and nothing reaches out of the quote.
 */
import type { Definition, Nodes, Parent, Root, RootContent, Text } from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown, gfmToMarkdown } from "mdast-util-gfm";
import { type Options, toMarkdown } from "mdast-util-to-markdown";
import { gfm } from "micromark-extension-gfm";
import type { ReleaseOrigin } from "../../../model/kind.ts";
import { HtmlRewriter } from "./html.ts";
import { isIssueUrl, type Place, piecesOf, upstreamUrl, withoutClosingWord } from "./references.ts";

/** Elsewhere, a tag such as `<div>` at the start of a line would end the paragraph. */
const HOLDS_BLOCKS = new Set(["tableCell", "root", "blockquote", "listItem", "footnoteDefinition"]);
const MAX_MARKS = 3000;
const ALERT = /^\[!(note|tip|important|warning|caution)\]/i;

const STYLE: Options = {
  extensions: [gfmToMarkdown({ tablePipeAlign: false })],
  bullet: "-",
  join: [
    // Only a blank line ends a block of HTML, also in a tight list.
    (left, right) => (left.type === "html" || right.type === "html" ? 1 : undefined),
    // Text that followed its heading directly still does.
    (left, right) =>
      left.type === "heading" && left.position?.end.line === (right.position?.start.line ?? 0) - 1 ? 0 : undefined,
  ],
};

interface Context extends Place {
  origin: ReleaseOrigin;
  definitions: Map<string, Definition>;
  /** The text that was written last, which may end in a closing word. */
  recent: { text?: Text };
}

export function quote(markdown: string, origin: ReleaseOrigin): string {
  const source = markdown.replace(/\r\n?/g, "\n").replace(/[^\P{Cc}\n\t]/gu, "");
  if (isSlowToParse(source)) return inQuote([{ type: "code", value: source }]);
  const root: Root = fromMarkdown(source, { extensions: [gfm()], mdastExtensions: [gfmFromMarkdown()] });
  const definitions = new Map(
    definitionsIn(root)
      .reverse()
      .map((definition) => [definition.identifier, definition]),
  );
  return inQuote(rewriteChildren(root, { origin, definitions, isInLink: false, isInCode: false, recent: {} }));
}

/** The parser's time grows with the square of a paragraph's marks, to many seconds for notes that are made for it. */
function isSlowToParse(source: string): boolean {
  const paragraphs = source.split(/\n\n|\n(?= {0,3}[-*+] +\S)/);
  return paragraphs.reduce((sum, text) => sum + (text.match(/[*_~>[]/g)?.length ?? 0) ** 2, 0) > MAX_MARKS ** 2;
}

function inQuote(children: RootContent[]): string {
  return children.length > 0 ? toMarkdown({ type: "blockquote", children } as Nodes, STYLE).trimEnd() : "";
}

function definitionsIn(node: Nodes): Definition[] {
  if (node.type === "definition") return [node];
  return "children" in node ? node.children.flatMap(definitionsIn) : [];
}

function rewriteChildren(parent: Parent, context: Context): RootContent[] {
  const isInline = !HOLDS_BLOCKS.has(parent.type);
  const rewritten: RootContent[] = [];
  let html: HtmlRewriter | undefined;
  // Text is gathered first: where a comment or a tag is dropped, the two sides could join into a mention.
  let text = "";
  let inner = context;
  const add = (...nodes: RootContent[]) => {
    const before = rewriteText(text, inner);
    text = "";
    for (const node of [...before, ...nodes]) rewritten.push(...separated(rewritten.at(-1), node));
  };

  for (const node of parent.children.flatMap((child) => simplify(child, context))) {
    if (node.type === "text") text += node.value;
    else if (node.type === "html") {
      html ??= new HtmlRewriter(context.origin, isInline);
      const value = html.rewrite(node.value);
      if (value) add({ type: "html", value });
      if (value && isIssueUrl(/^<a href="(.*?)"/.exec(value)?.[1] ?? "")) breakClosingWord(context);
      const { isInLink, isInCode } = html.place;
      inner = { ...context, isInLink: context.isInLink || isInLink, isInCode: context.isInCode || isInCode };
    } else {
      add();
      add(rewriteNode(node, inner));
    }
  }
  const closingTags = html?.end();
  add(...(closingTags ? [{ type: "html", value: closingTags } as const] : []));
  return rewritten;
}

/** Replaces what depends on a label, since labels count for the whole body of a pull request, and links that lead nowhere. */
function simplify(node: RootContent, context: Context): RootContent[] {
  const { origin, definitions } = context;
  switch (node.type) {
    case "definition":
      return [];
    case "footnoteReference":
      return [{ type: "text", value: ` [${node.label}]` }];
    case "footnoteDefinition":
      return [
        {
          type: "blockquote",
          children: [{ type: "paragraph", children: [{ type: "text", value: `[${node.label}]` }] }, ...node.children],
        },
      ];
    case "linkReference":
      return simplify(
        { type: "link", url: definitions.get(node.identifier)?.url ?? "", children: node.children },
        context,
      );
    case "imageReference":
      return simplify({ type: "image", url: definitions.get(node.identifier)?.url ?? "", alt: node.alt }, context);
    case "image": {
      const url = upstreamUrl(node.url, origin, "raw");
      return [url ? { ...node, url } : { type: "text", value: node.alt ?? "" }];
    }
    case "link": {
      const url = upstreamUrl(node.url, origin);
      return url && !context.isInLink ? [{ ...node, url }] : node.children.flatMap((child) => simplify(child, context));
    }
    default:
      return [node];
  }
}

function rewriteNode(node: RootContent, context: Context): RootContent {
  if (!("children" in node)) return node;
  if (node.type === "link" && isIssueUrl(node.url)) breakClosingWord(context);
  // GitHub draws an alert only at the top level.
  const first = node.type === "blockquote" && node.children[0]?.type === "paragraph" && node.children[0].children[0];
  if (first && first.type === "text") first.value = first.value.replace(ALERT, "$1:");
  const children = rewriteChildren(node, { ...context, isInLink: context.isInLink || node.type === "link" });
  return { ...node, children } as RootContent;
}

function rewriteText(text: string, context: Context): RootContent[] {
  return piecesOf(text, context.origin, context).map(({ text: value, isCode, url }): RootContent => {
    if (isCode) return { type: "inlineCode", value };
    if (url && isIssueUrl(url)) breakClosingWord(context);
    const node: Text = { type: "text", value };
    if (/\w/.test(value)) context.recent.text = node;
    return url ? { type: "link", url, children: [node] } : node;
  });
}

function breakClosingWord({ recent: { text } }: Context): void {
  if (text) text.value = withoutClosingWord(text.value);
}

/** Keeps neighbours from being read as something else. */
function separated(previous: RootContent | undefined, node: RootContent): RootContent[] {
  if (previous?.type === "inlineCode" && node.type === "inlineCode") return [{ type: "text", value: " " }, node];
  // A tag that is alone on a paragraph's first line makes all of the paragraph HTML.
  if (previous?.type !== "html" || node.type !== "text" || !/^\s*\n/.test(node.value)) return [node];
  node.value = node.value.trimStart();
  return [{ type: "html", value: "<br>" }, node];
}
