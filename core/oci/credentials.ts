import * as z from "zod";
import { invalid } from "../errors.ts";
import type { StepContext } from "../resources/kind.ts";
import { decodeText } from "../text/encoding.ts";
import { canonicalHost, type Repository } from "./reference.ts";

export type RegistryContext = Pick<StepContext, "http" | "env" | "readSettings" | "shared" | "hide" | "now">;

export interface Login {
  username?: string;
  password?: string;
  /** Sent to the registry as it is. */
  token?: string;
}

export interface Credentials extends Login {
  /** Traded for a token at the registry's login service. */
  refreshToken?: string;
  /** The credential helper that Docker would have asked. */
  helper?: string;
}

const optional = z.string().nullish();
const entry = z.object({
  auth: optional,
  username: optional,
  password: optional,
  identitytoken: optional,
  registrytoken: optional,
});
const dockerConfig = z.object({
  auths: z.record(z.string(), entry).nullish(),
  credHelpers: z.record(z.string(), z.string()).nullish(),
  credsStore: optional,
});

/** The manifest's login, else what `docker login` saved for the repository or its host. */
export async function findCredentials(
  repository: Repository,
  { username, password, token }: Login,
  context: RegistryContext,
): Promise<Credentials> {
  if (username || token) return { username, password, token };
  const config = await context.shared("docker config", () => readConfig(context));
  const saved = new Map(Object.entries(config.auths ?? {}).map(([key, value]) => [scopeOf(key), value]));
  const found = saved.get(`${repository.host}/${repository.path}`) ?? saved.get(repository.host) ?? {};
  const [, user, secret] = /^([^:]*):(.*)$/s.exec(Buffer.from(found.auth ?? "", "base64").toString()) ?? [];
  const credentials = {
    username: user || found.username || undefined,
    password: secret || found.password || undefined,
    token: found.registrytoken || undefined,
    refreshToken: found.identitytoken || undefined,
  };
  for (const value of [credentials.password, credentials.token, credentials.refreshToken]) {
    if (value) context.hide(value);
  }
  const helper = new Map(Object.entries(config.credHelpers ?? {})).get(repository.host) || config.credsStore;
  return { ...credentials, helper: helper || undefined };
}

/** Older clients save a host as a URL, such as `https://index.docker.io/v1/`. */
function scopeOf(key: string): string {
  const [host = "", ...path] = key.replace(/^https?:\/\/([^/]*).*$/, "$1").split("/");
  return [canonicalHost(host), ...path].filter(Boolean).join("/");
}

async function readConfig(context: RegistryContext): Promise<z.infer<typeof dockerConfig>> {
  const path = `${context.env.DOCKER_CONFIG || "~/.docker"}/config.json`;
  const bytes = await context.readSettings(path);
  const text = bytes ? decodeText(bytes, path).text.trim() : "";
  try {
    return dockerConfig.parse(JSON.parse(text || "{}"));
  } catch {
    // The parser's own message would quote the file, passwords included.
    throw invalid(`${path} is not a valid Docker configuration file`);
  }
}
