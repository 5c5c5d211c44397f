/** Rewrites the HTML in a release's notes from a list of harmless tags, so that it closes all that it opens and no more. */
import { Parser } from "htmlparser2";
import type { ReleaseOrigin } from "../../../model/kind.ts";
import { isIssueUrl, type Piece, type Place, piecesOf, upstreamUrl, withoutClosingWord } from "./references.ts";

const words = (text: string) => new Set(text.split(" "));
const INLINE_TAGS = words("a b br code del em i img ins kbd s samp span strong sub sup tt var");
const BLOCK_TAGS = words(
  "blockquote dd details div dl dt h1 h2 h3 h4 h5 h6 hr li ol p pre summary table tbody td tfoot th thead tr ul",
);
/** A paragraph can hold no blocks, so these stand for them there. Any other block starts a line. */
const BLOCK_MARKS: Record<string, string> = {
  li: "<br>•&#32;",
  td: "&#32;",
  th: "&#32;",
  details: "",
  ol: "",
  ul: "",
  table: "",
};
const VOID_TAGS = words("br hr img");
const UNSEEN_TAGS = words("script style");
const ATTRIBUTES = words("align alt colspan height open rowspan start title width");

const entity = (character: string) => `&#${character.charCodeAt(0)};`;
/** Also escapes what Markdown would read, since the result may stand in a paragraph. */
const escaped = (text: string) => text.replace(/[&<>"`*_~[\]\\|\n]|:(?=\/\/)|(?<=www)\./gi, entity);

/** Markdown's HTML comes in fragments, with Markdown in between. One rewriter takes those of one block or paragraph. */
export class HtmlRewriter {
  readonly #origin: ReleaseOrigin;
  readonly #parser: Parser;
  /** The open elements, innermost last. */
  readonly #open: { name: string; isKept: boolean }[] = [];
  #text = "";
  #output = "";

  constructor(origin: ReleaseOrigin, isInline: boolean) {
    this.#origin = origin;
    this.#parser = new Parser({
      ontext: (text) => {
        this.#text += text;
      },
      onopentag: (name, attributes) => {
        this.#flush();
        const isKept = INLINE_TAGS.has(name) || (!isInline && BLOCK_TAGS.has(name));
        this.#open.push({ name, isKept });
        if (isKept) this.#openTag(name, attributes);
        else if (BLOCK_TAGS.has(name)) this.#output += BLOCK_MARKS[name] ?? "<br>";
      },
      onclosetag: (name) => {
        this.#flush();
        // The parser also closes a tag that was cut off before its `>`, and so was never opened.
        if (this.#open.at(-1)?.name !== name) return;
        const isKept = this.#open.pop()?.isKept;
        if (VOID_TAGS.has(name)) return;
        if (isKept) this.#output += `</${name}>`;
        else if (BLOCK_TAGS.has(name) && (name === "summary" || !this.#isIn(...BLOCK_TAGS))) this.#output += "<br>";
      },
    });
  }

  get place(): Place {
    return { isInLink: this.#isIn("a"), isInCode: this.#isIn("code", "pre") };
  }

  /** Gives one line, which may be empty. */
  rewrite(fragment: string): string {
    this.#parser.write(fragment);
    return this.#take();
  }

  /** Gives the closing tags that are still missing. */
  end(): string {
    this.#parser.end();
    return this.#take();
  }

  #take(): string {
    this.#flush();
    const output = this.#output.trim();
    this.#output = "";
    // Markdown would read everything up to a closing tag as HTML, even the code blocks in between.
    return output.startsWith("<pre") ? `<div></div>${output}` : output;
  }

  #isIn(...names: string[]): boolean {
    return this.#open.some(({ name }) => names.includes(name));
  }

  #flush(): void {
    const text = this.#text.replace(/[^\P{Cc}\n\t]/gu, "");
    this.#text = "";
    if (this.#isIn(...UNSEEN_TAGS)) return;
    if (this.#isIn("pre")) this.#output += `<code>${escaped(text)}</code>`.replace("<code></code>", "");
    else for (const piece of piecesOf(text.replace(/\s+/g, " "), this.#origin, this.place)) this.#add(piece);
  }

  #add({ text, isCode, url }: Piece): void {
    if (url) this.#openTag("a", { href: url });
    this.#output += isCode ? `<code>${escaped(text)}</code>` : escaped(text);
    if (url) this.#output += "</a>";
  }

  #openTag(tag: string, given: Record<string, string>): void {
    const kept = Object.entries(given).filter(([name]) => ATTRIBUTES.has(name));
    const name = tag === "img" ? "src" : "href";
    const address = tag === "a" || tag === "img" ? given[name] : undefined;
    const url = address && upstreamUrl(address.trim(), this.#origin, tag === "img" ? "raw" : "blob");
    if (url && isIssueUrl(url)) this.#output = withoutClosingWord(this.#output);
    const all = url ? [[name, url] as const, ...kept] : kept;
    this.#output += `<${tag}${all.map(([key, value]) => ` ${key}="${value.replace(/[&<>"|\p{Cc}]/gu, entity)}"`).join("")}>`;
  }
}
