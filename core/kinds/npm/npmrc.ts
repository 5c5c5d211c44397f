import { decodeText } from "../../base/text/encoding.ts";
import { NPM_REGISTRY } from "../../catalogs/npm.ts";
import { bearer, joinUrl } from "../../clients/http/reply.ts";
import type { StepContext } from "../../model/kind.ts";

type Context = Pick<StepContext, "env" | "readSettings" | "hide" | "warn">;

interface Settings {
  name: string;
  url?: string;
  registrytoken?: string;
  npmrcpath?: string;
}

/** The registry for a package, and the `Authorization` header that is meant for that registry. */
export async function findRegistry(spec: Settings, context: Context): Promise<{ url: string; authorization?: string }> {
  const settings = await readNpmrc(spec.npmrcpath, context);
  const own = joinUrl(spec.url || NPM_REGISTRY);
  const scoped = spec.name.startsWith("@") && settings.get(`${spec.name.split("/")[0]}:registry`);
  const url = scoped ? joinUrl(scoped) : own;
  if (url === own && spec.registrytoken) return { url, ...bearer(spec.registrytoken) };

  for (const prefix of prefixesOf(url, settings.get("registry"))) {
    const login = loginOf((key) => settings.get(prefix + key), context.hide);
    if (login) return { url, ...login };
  }
  return { url };
}

/** How the keys of a registry's login may start, the longest path first. Older files have none for their main registry. */
function prefixesOf(url: string, main = ""): string[] {
  const { host, pathname } = new URL(url);
  const path = pathname.split("/").filter(Boolean);
  const scopes = [host, ...path].map((_, depth) => `//${[host, ...path.slice(0, depth)].join("/")}`).reverse();
  const isMain = main.replace(/\/+$/, "") === url.replace(/\/+$/, "");
  return [...scopes.flatMap((scope) => [`${scope}/:`, `${scope}:`]), ...(isMain ? [""] : [])];
}

/** In npm's order. `_auth` is `user:password` in base64, and `_password` is in base64 too. */
function loginOf(read: (key: string) => string | undefined, hide: Context["hide"]) {
  const token = read("_authToken");
  if (token) {
    hide(token);
    return bearer(token);
  }
  const decoded = (key: string) => Buffer.from(read(key) ?? "", "base64").toString();
  const pair =
    decoded("_auth") || (read("username") && read("_password") && `${read("username")}:${decoded("_password")}`);
  if (!pair) return undefined;
  const encoded = Buffer.from(pair).toString("base64");
  hide(encoded);
  hide(pair.slice(pair.indexOf(":") + 1));
  return { authorization: `Basic ${encoded}` };
}

async function readNpmrc(path: string | undefined, context: Context): Promise<Map<string, string>> {
  const named = path ? await context.readSettings(path) : undefined;
  if (path && !named) context.warn(`npmrcpath: ${path} cannot be read`);
  const bytes = named ?? (await context.readSettings("~/.npmrc"));
  const filled = (text: string) => text.replace(/\$\{(\w+)\??\}/g, (_, name: string) => context.env[name] ?? "");
  const settings = new Map<string, string>();
  for (const line of bytes ? decodeText(bytes, path || "~/.npmrc").text.split("\n") : []) {
    const [, key, value] = /^([^;#=][^=]*)=(.*)$/.exec(line.trim()) ?? [];
    if (!key || !value) continue;
    const bare = value
      .trim()
      .replace(/\s[;#].*$/, "")
      .trim()
      .replace(/^(["'])(.*)\1$/, "$2");
    settings.set(filled(key.trim()), filled(bare));
  }
  return settings;
}
