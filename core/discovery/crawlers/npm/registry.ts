import { posix } from "node:path";
import { decodeText } from "../../../base/text/encoding.ts";
import type { CrawlContext, SourceFile } from "../../crawler.ts";
import { foldersAround } from "../../dependencies/lock-file.ts";

type Context = CrawlContext<{ url?: string | undefined; npmrcpath?: string | undefined }>;

/**
 * Gives a function from a package to its registry, as npm would find it, or to undefined for the public one. Only
 * addresses are taken from a project's `.npmrc`: a file in a checkout must not choose where a token is sent.
 */
export async function registriesFor(file: SourceFile, context: Context) {
  const { settings, env } = context;
  const own = await Promise.all(foldersAround(file.path).map((folder) => context.read(posix.join(folder, ".npmrc"))));
  const user = await context.shared("npmrc", async () => {
    const bytes = await context.readSettings(settings.npmrcpath || "~/.npmrc");
    return bytes && decodeText(bytes, ".npmrc").text;
  });
  const texts = [...own.map((found) => found?.text), user];
  const registries = new Map(texts.reverse().flatMap((text) => registriesIn(text ?? "")));
  const fallback = env.npm_config_registry || env.NPM_CONFIG_REGISTRY || registries.get("");
  return (name: string) => settings.url || registries.get(name.split("/")[0] ?? "") || fallback;
}

function registriesIn(npmrc: string): [scope: string, url: string][] {
  const lines = npmrc.matchAll(/^[ \t]*(?:(@[\w.~-]+):)?registry[ \t]*=[ \t]*["']?(https?:[^\s"'$]+)(?![^\s"'])/gm);
  return [...lines].map(([, scope = "", url = ""]) => [scope, url]);
}
