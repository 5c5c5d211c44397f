import * as z from "zod";
import { invalid } from "../../base/errors.ts";
import { decodeText } from "../../base/text/encoding.ts";
import type { ClientContext } from "../context.ts";
import { canonicalHost, type Repository } from "./reference.ts";

export interface Login {
  username?: string;
  password?: string;
  /** Sent to the registry as it is. */
  token?: string;
}

export interface Credentials extends Login {
  /** Traded for a token at the registry's login service. */
  refreshToken?: string;
  /** Why a credential helper gave nothing. */
  note?: string;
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

type DockerConfig = z.infer<typeof dockerConfig>;

/** The manifest's login, else that of Docker's credential helper, else what `docker login` saved. */
export async function findCredentials(
  repository: Repository,
  { username, password, token }: Login,
  context: ClientContext,
): Promise<Credentials> {
  if (username || token) return { username, password, token };
  const config = await context.shared("docker config", () => readConfig(context));
  const helped = await fromHelper(config, repository.host, context);
  const found = secretsOf(helped).length > 0 ? helped : { ...helped, ...fromFile(config, repository) };
  for (const secret of secretsOf(found)) context.hide(secret);
  return found;
}

export function secretsOf({ password, token, refreshToken }: Credentials): string[] {
  return [password, token, refreshToken].flatMap((secret) => secret || []);
}

/** Docker's configuration names a helper for the host, or one for all hosts. */
async function fromHelper(config: DockerConfig, host: string, context: ClientContext): Promise<Credentials> {
  const name = byScope(config.credHelpers).get(host) ?? config.credsStore;
  if (!name) return {};
  const { askHelper } = await import("./credential-helper.ts");
  return context.shared(`docker helper ${host}`, () => askHelper(name, host, context.env));
}

function fromFile(config: DockerConfig, { host, path }: Repository): Credentials {
  const saved = byScope(config.auths);
  const found = saved.get(`${host}/${path}`) ?? saved.get(host) ?? {};
  const [, user, secret] = /^([^:]*):(.*)$/s.exec(Buffer.from(found.auth ?? "", "base64").toString()) ?? [];
  return {
    username: user || found.username || undefined,
    password: secret || found.password || undefined,
    token: found.registrytoken || undefined,
    refreshToken: found.identitytoken || undefined,
  };
}

function byScope<T>(entries: Record<string, T> | null | undefined): Map<string, T> {
  return new Map(Object.entries(entries ?? {}).map(([key, value]) => [scopeOf(key), value]));
}

/** Older clients save a host as a URL, such as `https://index.docker.io/v1/`. */
function scopeOf(key: string): string {
  const [host = "", ...path] = key.replace(/^https?:\/\/([^/]*).*$/, "$1").split("/");
  return [canonicalHost(host), ...path].filter(Boolean).join("/");
}

/** Docker's file, else Podman's, which has the same form. */
async function readConfig({ env, readSettings }: ClientContext): Promise<DockerConfig> {
  const paths = [
    `${env.DOCKER_CONFIG || "~/.docker"}/config.json`,
    env.REGISTRY_AUTH_FILE,
    env.XDG_RUNTIME_DIR && `${env.XDG_RUNTIME_DIR}/containers/auth.json`,
  ];
  for (const path of paths.flatMap((path) => path || [])) {
    const bytes = await readSettings(path);
    if (!bytes) continue;
    try {
      return dockerConfig.parse(JSON.parse(decodeText(bytes, path).text.trim() || "{}"));
    } catch {
      // The parser's own message would quote the file, passwords included.
      throw invalid(`${path} is not a valid Docker configuration file`);
    }
  }
  return {};
}
