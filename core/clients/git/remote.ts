/**
 * Runs git against a remote, with the same proxy and certificate authorities as any request.
 * Credentials show in no command line, stored URL or log.
 */
import { lookup } from "node:dns/promises";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { isIP } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { BumplineError } from "../../base/errors.ts";
import { SetupError } from "../http/errors.ts";
import { checkProxiedHost, LOOPBACK, proxyRefusal, proxyUnreachable, type Route, routeTo } from "../http/proxy.ts";
import type { AddressGuard } from "../http/types.ts";
import { bareHost, basicAuth, displayUrl, isHttp, portOf } from "../http/url.ts";
import type { GitAddress } from "./address.ts";
import { type GitConfigEntry, GitError, type GitHost, type GitOptions, gitText } from "./command.ts";

/** Answers for the remote's own origin and, after a redirect from plain http, for https on the same host. */
const CREDENTIAL_HELPER = `!f() {
  while IFS== read -r key value; do case $key in protocol) scheme=$value;; host) host=$value;; esac; done
  case $scheme://$host in "$BUMPLINE_GIT_ORIGIN" | "$BUMPLINE_GIT_UPGRADE" | "$BUMPLINE_GIT_UPGRADE":*)
    printf 'username=%s\\npassword=%s\\n' "$BUMPLINE_GIT_USER" "$BUMPLINE_GIT_PASSWORD";;
  esac
}; f`;
/** How curl says it with GnuTLS, OpenSSL and macOS's TLS; and that the file of authorities is unusable. */
const UNKNOWN_AUTHORITY =
  /unable to access .*(certificate verification failed|unable to get .*issuer|self.signed|not trusted|invalid certificate chain|SSL CA cert|error setting certificate)/i;
const REDIRECTED = /unable to access .*returned error: 30\d/;
const LOGIN_REFUSED = /Authentication failed for|unable to access .*returned error: 40[13]/;
const PROXY_STATUS = /(?:tunnel failed, response |Received HTTP code |returned error: (?=407))(\d{3})/;
const PROXY_DOWN = /(?:Could not resolve proxy|Failed to connect to|Proxy CONNECT aborted)[^;]*/i;

export interface RemoteCommandOptions extends GitOptions {
  /** A private folder that keeps the machine's certificate authorities for later commands, once git has needed them. */
  cache?: string;
}

/** Git's standard output. `address` is normalized, and `args` name its URL. */
export async function gitOnRemote(
  host: GitHost,
  address: GitAddress,
  args: string[],
  options: RemoteCommandOptions = {},
): Promise<string> {
  const url = isHttp(address.url) ? new URL(address.url) : undefined;
  const route = url ? routeTo(url, host.processEnv, host.guard) : {};
  try {
    if (!url) return await gitText(host, args, options);
    const settings = [...(options.settings ?? []), ...(host.guard ? await guardSettings(url, host.guard, route) : [])];
    const env = { ...options.env, ...proxyVariables(url, host.processEnv, route) };
    return await withTrust(url, host.processEnv, options.cache, (trust) =>
      withLogin(address, (login) =>
        gitText(host, args, {
          ...options,
          settings: [...settings, ...(login.settings ?? [])],
          env: { ...env, ...trust, ...login.env },
        }),
      ),
    );
  } catch (error) {
    throw error instanceof GitError ? explain(error, address, route) : error;
  }
}

/** Git may connect only to the addresses that the guard has seen. */
export async function guardSettings(url: URL, guard: AddressGuard, route: Route = {}): Promise<GitConfigEntry[]> {
  guard.checkUrl(url);
  const settings: GitConfigEntry[] = [["http.followRedirects", "false"]];
  if (route.proxy) await checkProxiedHost(url, guard);
  if (route.proxy || isIP(bareHost(url))) return settings;
  const found = await lookup(url.hostname, { all: true }).catch((cause) => {
    throw new BumplineError("unavailable", `cannot find the host ${url.hostname}${route.advice ?? ""}`, { cause });
  });
  for (const { address } of found) guard.checkAddress(url.hostname, address);
  const addresses = found.map(({ address, family }) => (family === 6 ? `[${address}]` : address));
  return [...settings, ["http.curloptResolve", `${url.hostname}:${portOf(url)}:${addresses.join(",")}`]];
}

/** Git has rules of its own: it ignores `HTTP_PROXY`, proxies loopback, and with an older curl knows no ranges. */
export function proxyVariables(url: URL, env: Environment, { proxy }: Route): Record<string, string> {
  const name = `${url.protocol.slice(0, -1)}_proxy`;
  if (proxy) return { [name]: withPort(proxy.url), no_proxy: "", NO_PROXY: "" };
  // `ALL_PROXY`, which git alone reads, stays in force for other hosts.
  const mayBeProxied = [name, ...(LOOPBACK.test(url.hostname) ? ["all_proxy"] : [])];
  if (!mayBeProxied.some((variable) => env[variable] || env[variable.toUpperCase()])) return {};
  const exceptions = `${bareHost(url)},${env.NO_PROXY || env.no_proxy || ""}`;
  return { [name]: "", [name.toUpperCase()]: "", no_proxy: exceptions, NO_PROXY: exceptions };
}

/** A URL drops port 80, and for a proxy without a port git takes 1080. */
function withPort({ href, port }: URL): string {
  return port ? href : href.replace(/^http:\/\/[^/]+/, "$&:80");
}

/** Git first goes by its own authorities. It sends nothing to a server that they refuse, so any command can go again. */
async function withTrust<T>(
  url: URL,
  env: Environment,
  cache: string | undefined,
  run: (variables: Record<string, string>) => Promise<T>,
): Promise<T> {
  const fileIn = (folder: string) => join(folder, "authorities.pem");
  const trusting = (folder: string) => run({ GIT_SSL_CAINFO: fileIn(folder), GIT_PROXY_SSL_CAINFO: fileIn(folder) });
  try {
    return await (cache && existsSync(fileIn(cache)) ? trusting(cache) : run({}));
  } catch (error) {
    if (!says(error, UNKNOWN_AUTHORITY)) throw error;
  }
  const { readTrust, unknownAuthority } = await import("../http/trust.ts");
  const trust = readTrust(env);
  const folder = cache ?? mkdtempSync(join(tmpdir(), "bumpline-trust-"));
  try {
    if (!existsSync(fileIn(folder))) writeFileSync(fileIn(folder), trust.certificates.join(""));
    return await trusting(folder);
  } catch (error) {
    if (!says(error, UNKNOWN_AUTHORITY)) throw error;
    const { message } = unknownAuthority(url.host, trust, error);
    // With GnuTLS, git gives no reason.
    const doubt = says(error, /verification failed/) ? ". Git says the same of a certificate that has expired" : "";
    throw new SetupError(message + doubt, error);
  } finally {
    if (!cache) rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * Credentials go with the first request, since GitHub turns some anonymous ones away without asking for any.
 * Git would repeat that header to wherever a redirect leads, so after a redirect it starts again and waits to be asked.
 * It does so after a refusal too: the repository may be public, or the server may want another scheme than Basic.
 * A user's name alone, as in the URLs that Azure DevOps and Bitbucket offer, is completed by the user's own helpers.
 */
async function withLogin<T>({ url, username, password = "" }: GitAddress, run: (login: GitOptions) => Promise<T>) {
  if (!username) return run({});
  const { origin, hostname } = new URL(url);
  const env = {
    BUMPLINE_GIT_USER: username,
    BUMPLINE_GIT_PASSWORD: password,
    BUMPLINE_GIT_ORIGIN: origin,
    BUMPLINE_GIT_UPGRADE: origin.startsWith("http:") ? `https://${hostname}` : "none",
  };
  // An empty entry drops the user's own: their helpers would store the password, and their header may be a login too.
  const whenAsked: GitConfigEntry[] = [
    ["credential.helper", ""],
    ["credential.helper", CREDENTIAL_HELPER],
  ];
  const atOnce: GitConfigEntry[] = [
    [`http.${url}.followRedirects`, "false"],
    [`http.${url}.extraHeader`, ""],
    [`http.${url}.extraHeader`, `Authorization: ${basicAuth(username, password)}`],
  ];
  try {
    return await run({ env, settings: [...whenAsked, ...atOnce] });
  } catch (error) {
    if (says(error, REDIRECTED)) return run({ env, settings: whenAsked });
    if (!says(error, LOGIN_REFUSED)) throw error;
    const settings: GitConfigEntry[] = password ? whenAsked : [[`credential.${url}.username`, username]];
    return run({ env, settings }).catch((later) => {
      throw says(later, LOGIN_REFUSED) || says(later, /could not read Password/) ? error : later;
    });
  }
}

function says(error: unknown, pattern: RegExp): boolean {
  return error instanceof GitError && pattern.test(error.message);
}

function explain(error: GitError, address: GitAddress, route: Route): BumplineError {
  const { proxy } = route;
  if (proxy) {
    const [, status] = PROXY_STATUS.exec(error.message) ?? [];
    if (status) return proxyRefusal(proxy, new URL(address.url).host, Number(status));
    const [reason] = PROXY_DOWN.exec(error.message) ?? [];
    if (reason) return proxyUnreachable(proxy, reason, error);
  }
  const way =
    proxy && says(error, /returned error: \d|Authentication failed|could not read/) ? ` through ${proxy.name}` : "";
  const message = `${displayUrl(address.url)}${way}: ${error.message}${adviceFor(error, address, route)}`;
  return new BumplineError(error.fault, message, { cause: error });
}

function adviceFor(error: GitError, { url, username }: GitAddress, { proxy, advice = "" }: Route): string {
  if (says(error, REDIRECTED))
    return "; git may follow no redirect here, so give the final URL, which often ends in .git";
  if (error.fault !== "denied") return error.fault === "unavailable" ? advice : "";
  // Without a tunnel, git does not show who answered.
  if (proxy && url.startsWith("http:") && says(error, /returned error: 403/)) {
    return "; either the proxy blocks this host, or the server denies access";
  }
  return username ? "; check that the credentials are right and have the permission" : "; it needs credentials";
}
