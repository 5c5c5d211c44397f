import { decodeText } from "../../base/text/encoding.ts";
import { NPM_REGISTRY } from "../../catalogs/npm.ts";
import { joinUrl } from "../../clients/http/reply.ts";
import type { StepContext } from "../../model/kind.ts";

type Context = Pick<StepContext, "env" | "readSettings" | "hide" | "warn">;

interface Settings {
  name: string;
  url?: string;
  registrytoken?: string;
  npmrcpath?: string;
}

/** The registry for a package, and the token that is meant for that registry. */
export async function findRegistry(spec: Settings, context: Context): Promise<{ url: string; token?: string }> {
  const settings = await readNpmrc(spec.npmrcpath, context);
  const own = joinUrl(spec.url || NPM_REGISTRY);
  const scoped = spec.name.startsWith("@") && settings.get(`${spec.name.split("/")[0]}:registry`);
  const url = scoped ? joinUrl(scoped) : own;
  if (url === own && spec.registrytoken) return { url, token: spec.registrytoken };

  const { host, pathname } = new URL(url);
  const path = pathname.split("/").filter(Boolean);
  for (let depth = path.length; depth >= 0; depth--) {
    const prefix = `//${[host, ...path.slice(0, depth)].join("/")}`;
    const token = settings.get(`${prefix}/:_authToken`) || settings.get(`${prefix}:_authToken`);
    if (!token) continue;
    context.hide(token);
    return { url, token };
  }
  return { url };
}

async function readNpmrc(path: string | undefined, context: Context): Promise<Map<string, string>> {
  const named = path ? await context.readSettings(path) : undefined;
  if (path && !named) context.warn(`npmrcpath: ${path} cannot be read`);
  const bytes = named ?? (await context.readSettings("~/.npmrc"));
  const settings = new Map<string, string>();
  for (const line of bytes ? decodeText(bytes, path || "~/.npmrc").text.split("\n") : []) {
    const [, key, value] = /^([@/][^=]*)=(.*)$/.exec(line.trim()) ?? [];
    if (!key || !value) continue;
    const bare = value
      .trim()
      .replace(/\s[;#].*$/, "")
      .trim()
      .replace(/^(["'])(.*)\1$/, "$2");
    settings.set(
      key.trim(),
      bare.replace(/\$\{(\w+)\??\}/g, (_, name: string) => context.env[name] ?? ""),
    );
  }
  return settings;
}
