/** Runs at build time: the bundler puts this module's value in its place, so that no bundle holds esbuild. */
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const inBrowserFolder = (path: string) => fileURLToPath(new URL(`browser/${path}`, import.meta.url));

async function compile(entry: string): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [inBrowserFolder(entry)],
    bundle: true,
    minify: true,
    write: false,
    target: ["chrome111", "firefox121", "safari16.4"],
  });
  return outputFiles.map(({ text }) => text.trim()).join("");
}

const [html, script, style] = await Promise.all([
  readFile(inBrowserFolder("index.html"), "utf8"),
  compile("main.ts"),
  compile("styles/index.css"),
]);

export default { html: html.replace(/^ +/gm, ""), script, style };
