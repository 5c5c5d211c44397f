/** A body as readers get it: rendered by cmark-gfm, GitHub's own Markdown parser, and read in Chromium. */
import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, it } from "vitest";
import { code, plain } from "../../../../core/repositories/pull-request/markdown.ts";
import { quote } from "../../../../core/repositories/pull-request/quote/index.ts";
import { setUp } from "../support.ts";

const EXTENSIONS = ["table", "strikethrough", "autolink", "tasklist", "footnotes"].flatMap((name) => ["-e", name]);
const ORIGIN = { serverUrl: "https://github.com", owner: "acme", repo: "tool", tag: "v3.0.0" };

const NOTES = `<!-- Release notes generated from .github/release.yml -->
## Install

\`\`\`sh
npm i @acme/tool@3 && echo "<done> #1"
\`\`\`

> [!WARNING]
> Read the [guide](docs/upgrade.md) and [the notes][old] first.

* Faster start by @octocat in #12, fixes acme/other#7
* Use \`@acme/cli\` or <kbd>Ctrl</kbd>+<kbd>C</kbd>

<details><summary>All <b>changes</b>, by @octocat</summary>

| Before | After |
|---|---|
| \`a \\| b\` | ![chart](img/chart.png) |

</details>
</details>

[old]: /CHANGELOG.md

<table><tr><td>never closed
`;

let browser;
let page;
beforeAll(async () => {
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM_PATH ?? "/usr/bin/chromium",
    args: ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"],
  });
  page = await browser.newPage({ offline: true });
});
afterAll(() => browser?.close());

const render = (input) => execFileSync("cmark-gfm", ["--unsafe", "--hardbreaks", ...EXTENSIONS], { input }).toString();

/** GitHub looks for mentions and issue numbers in each run of text that is neither code nor a link. */
function inspect(html) {
  const { body } = new DOMParser().parseFromString(html, "text/html");
  const all = (selector) => [...body.querySelectorAll(selector)];
  const texts = all("*").flatMap((element) => [...element.childNodes].filter((node) => node.nodeType === 3));
  return {
    live: texts.filter((node) => !node.parentElement.closest("code, pre, a")).map((node) => node.data),
    urls: all("a[href], img[src]").map((element) => element.getAttribute("href") ?? element.getAttribute("src")),
    code: all("code").map((element) => element.textContent),
    tags: [...new Set(all("*").map((element) => element.localName))],
    last: body.lastElementChild.outerHTML,
    text: body.textContent,
  };
}

it("shows release notes as their authors meant them", async () => {
  const { github, site, run, release } = await setUp();
  release({ name: "v3.0.0", body: NOTES });
  await run();
  const html = render(site.pulls[0].body);
  await page.setContent(html);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });
  const { live, urls, code, last } = await page.evaluate(inspect, html);

  expect(await page.locator("pre").innerText()).toBe('npm i @acme/tool@3 && echo "<done> #1"\n');
  expect(code).toEqual(expect.arrayContaining(["@octocat", "@acme/cli", "a | b"]));
  expect(live.join(" ")).not.toMatch(/[@#<]|generated/);
  const paths = ["blob/v3.0.0/docs/upgrade.md", "blob/v3.0.0/CHANGELOG.md", "raw/v3.0.0/img/chart.png", "issues/12"];
  expect(urls).toEqual(expect.arrayContaining(paths.map((path) => `${github.url}/acme/tool/${path}`)));
  expect(last).toMatch(/^<p><sub>Kept up to date/);

  expect(await page.getByText("Before").isVisible()).toBe(false);
  await page.getByText("All changes").click();
  expect(await page.getByText("Before").isVisible()).toBe(true);
  await page.getByText("Release notes").first().click();
  expect(await page.getByText("never closed").isVisible()).toBe(false);
});

it("lets no text mention anyone, name an issue or reach out of its place", { timeout: 900_000 }, async () => {
  const pieces = [
    ["@", "user", "@user", "@a/b", "#", "12", "#12", "GH-12", "a/b#3", "fixes ", "Closes: ", "&#64;", "&num;"],
    [" ", "    ", "\n", "\n\n", "\n  ", "\r", "\t", "`", "``", "```", "~~~", "\\", "_", "*"],
    ["> ", "- ", "1. ", "## ", "|", "\n|-|-|\n", "|a|\n|-|\n|", "\n===\n"],
    ["<", ">", "<!--", "-->", "<!-- -->", "<b>", "</b>", "<x>", "<pre>", "</pre>", "<code>", "</code>", "<script>"],
    ["<details>", "</details>", "</blockquote>", "<table>", "<td>", "<div>", "<a href=x>", "</a>", '<img src="', '"'],
    ["<?", "[", "]", "](x)", "](javascript:x)", "![", "[^1]", "[^1]: ", "[x]: y", "[x]"],
    ["www.a.org/", "https://github.com/a/b/pull/1"],
  ].flat();
  const hostile = fc.array(fc.constantFrom(...pieces), { maxLength: 14, size: "max" }).map((parts) => parts.join(""));
  const texts = fc.sample(hostile, { seed: Number(process.env.SEED ?? 4), numRuns: Number(process.env.RUNS ?? 600) });
  const faults = [];
  for (const text of texts) {
    const line = text.replace(/\s+/g, " ").trim() || "x";
    const body = `| a | b |\n|-|-|\n| ${plain(text)} | ${code(line)} |\n\n<details>\n\n${quote(text, ORIGIN)}\n\n</details>\n\nThe end`;
    const { live, urls, tags, last, text: shown } = await page.evaluate(inspect, render(body));
    const problems = [
      ...live.filter((run) => /(^|[^a-z\d])(@[a-z\d]|#\d+\b|gh-\d+\b)|\/[\w.-]+#\d+\b/i.test(run)),
      ...urls.filter((url) => !/^(https?:|mailto:)/.test(url) || /^https:\/\/github\.com\/a\/b\/pull\/\d/.test(url)),
      ...tags.filter((tag) => tag === "script"),
      ...(last === "<p>The end</p>" ? [] : [shown]),
    ];
    if (problems.length > 0) faults.push({ text, problems });
  }
  expect(faults.sort((a, b) => a.text.length - b.text.length).slice(0, 12)).toEqual([]);
});
