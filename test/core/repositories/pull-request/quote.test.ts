import fc from "fast-check";
import { fromMarkdown } from "mdast-util-from-markdown";
import { expect, it } from "vitest";
import { code, plain } from "../../../../core/repositories/pull-request/markdown.ts";
import { quote } from "../../../../core/repositories/pull-request/quote/index.ts";

const ORIGIN = { serverUrl: "https://github.com", owner: "acme", repo: "tool", tag: "cli/v2" };
const HOME = "https://github.com/acme/tool";
const ISSUES = "https://redirect.github.com/acme/tool/issues";
/** Shows the zero-width space. */
const quoted = (text, origin = ORIGIN) => quote(text, origin).replace(/^> ?/gm, "").replaceAll("\u200B", "°");

it.each([
  ["## News\r\n- **bold** [link](https://example.com/)", "## News\n- **bold** [link](https://example.com/)"],
  ["```sh\nnpm i @a/b@1 # fixes #2 <x>", "```sh\nnpm i @a/b@1 # fixes #2 <x>\n```"],
  ["Run `npx @a/b` or npm audit fix", "Run `npx @a/b` or npm audit fix"],
  ["npm i @a/b@1.2, thanks @octocat and &#64;other", "npm i `@a/b@1.2`, thanks `@octocat` and `@other`"],
  ["by @<!-- -->octocat", "by `@octocat`"],
  ["**Fixes** #12 and GH-3", `**Fi°xes** [#°12](${ISSUES}/12) and [GH°-3](${ISSUES}/3)`],
  [`closes ${HOME}/issues/4`, `clos°es [#°4](${ISSUES}/4)`],
  ["see a/b#5", "see [a/b#°5](https://redirect.github.com/a/b/issues/5)"],
  ["[a](docs/a.md) [b](/b.md)", `[a](${HOME}/blob/cli/v2/docs/a.md) [b](${HOME}/blob/cli/v2/b.md)`],
  ["[a](#news) [b](/acme/tool/wiki)", `[a](${HOME}/releases/tag/cli/v2#news) [b](${HOME}/wiki)`],
  ["![a][i] [b](javascript:x)\n\n[i]: a.png", `![a](${HOME}/raw/cli/v2/a.png) b`],
  ['<img src=a.png width=9 onerror="x">', `<img src="${HOME}/raw/cli/v2/a.png" width="9">`],
  ["<!-- hidden\n\n@a -->\nshown", "shown"],
  [
    "</details>\n\n<details><summary>By @a</summary>\n\nx",
    "<details><summary>By <code>@a</code></summary>\n\nx\n\n</details>",
  ],
  ["| a |\n| - |\n| <ul><li>@b</ul> |", "| a |\n| - |\n| <ul><li>`@b`</li></ul> |"],
  ["- <!-- --><hr>\n  by @a", "- <hr>\n\n  by `@a`"],
  ["Run <code>npm i @a/b a/b#1</code>", "Run <code>`npm i @a/b a/b#1`</code>"],
  ["<p><code>npm i a/b#1</code> <code>ls</code></p>", "<p><code><code>npm i a/b#1</code></code> <code>ls</code></p>"],
  ["See https://example.com/#1-a", "See <https://example.com/#1-a>"],
  ["New: <ul><li>a</li><li>b</li></ul> c", "New: <br>•&#32;a<br>•&#32;b<br> c"],
  ["a <details><summary>b</summary>c</details>", "a <br>b<br>c<br>"],
  ["<table><tr", "<table>\n\n</table>"],
  ["<p>@<x>a</p>", "<p>@°a</p>"],
  ["<script>\nalert(1)\n</script>", ""],
])("quotes %j", (notes, expected) => {
  expect(quoted(notes)).toBe(expected);
});

it("closes no issue on an Enterprise Server, which has no redirecting host", () => {
  const origin = { ...ORIGIN, serverUrl: "https://git.example.com" };
  expect(quoted("Resolves: #1", origin)).toBe("Resolv°es: [#°1](https://git.example.com/acme/tool/issues/1)");
});

it("keeps every character of a code block", () => {
  const pieces = [
    "@a",
    "#1",
    "fixes ",
    "<b>",
    "</details>",
    "<!--",
    "&amp;",
    "`",
    "```",
    "\n",
    "\t",
    "  ",
    "> ",
    "\\",
    "|",
  ];
  const property = fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 12 }), (parts) => {
    const value = `$ ${parts.join("")};`;
    const [{ children }] = fromMarkdown(quote(`~~~\n${value}\n~~~`, ORIGIN)).children;
    expect(children).toMatchObject([{ type: "code", value }]);
  });
  fc.assert(property, { seed: 4, numRuns: 100 });
});

it("shows as code what would take seconds to parse", () => {
  const notes = "*a_ @b ".repeat(5000);
  expect(quoted(notes)).toBe(`\`\`\`\n${notes}\n\`\`\``);
});

it("writes names and values as text", () => {
  expect([plain("a|b_c\nd <i> @a/b"), plain("fixes #1"), code("@a/b@1"), code("a`|b")]).toEqual([
    "a\\|b\\_c d \\<i> `@a/b`",
    "fixes #\u200B1",
    "`@a/b@1`",
    "a\\`\\|b",
  ]);
});
