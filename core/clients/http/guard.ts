import { BlockList, isIP } from "node:net";
import type { Environment } from "../../base/environment.ts";
import { invalid } from "../../base/errors.ts";
import type { AddressGuard } from "./types.ts";

/** What IANA's special-purpose registries do not call globally reachable, and multicast. */
const INTERNAL_V4 = subnets([
  "0.0.0.0/8",
  "10.0.0.0/8",
  "100.64.0.0/10",
  "127.0.0.0/8",
  "169.254.0.0/16",
  "172.16.0.0/12",
  "192.0.0.0/24",
  "192.0.2.0/24",
  "192.168.0.0/16",
  "198.18.0.0/15",
  "198.51.100.0/24",
  "203.0.113.0/24",
  "224.0.0.0/3",
]);
const GLOBAL_V6 = subnets(["2000::/3"]);
/** Teredo and 6to4 wrap IPv4 addresses. */
const INTERNAL_V6 = subnets(["2001::/23", "2001:db8::/32", "2002::/16"]);
/** IPv4 addresses written as IPv6 ones: mapped, or behind NAT64. */
const WRAPPED_V4 = /^\[(?:::ffff|64:ff9b:):([0-9a-f]{1,4}):([0-9a-f]{1,4})\]$/;
const LOCAL_NAME = /(^|\.)localhost$/;
const DEFAULT_PORTS: Record<string, string> = { "http:": "80", "https:": "443", "ssh:": "22", "git:": "9418" };

interface Allowance {
  /** A name, `*.` and a domain, or an address. */
  host: string;
  port?: string;
}

/**
 * Keeps requests off loopback, link-local and private addresses.
 * The exceptions are `BUMPLINE_ALLOWED_HOSTS` and the URLs in `ownServers`, such as the operator's GitHub.
 */
export function createAddressGuard(env: Environment, ownServers: string[] = []): AddressGuard {
  const entries = (env.BUMPLINE_ALLOWED_HOSTS ?? "").split(/[\s,]+/).filter(Boolean);
  const isRange = (entry: string) => /^[^/]+\/\d+$/.test(entry);
  const ranges = subnets(entries.filter(isRange));
  const allowances = [
    ...entries.filter((entry) => !isRange(entry)).map(parseAllowance),
    ...ownServers.map(allowServer),
  ];
  const allowancesOf = (host: string) =>
    allowances.filter((entry) =>
      entry.host.startsWith("*.") ? host.endsWith(entry.host.slice(1)) : host === entry.host,
    );
  const isOpen = (address: string) => !isInternal(address) || ranges.check(address, familyOf(address));

  return {
    forbidsProxy: !allowsProxy(env.BUMPLINE_HOSTED_PROXY),
    checkUrl(url) {
      const host = canonical(url.hostname);
      const port = url.port || DEFAULT_PORTS[url.protocol];
      if (host === "") throw invalid(`hosted pipelines cannot use ${url.protocol} URLs that name no host`);
      const named = allowancesOf(host);
      if (named.some((entry) => entry.port === undefined || entry.port === port)) return;
      // `checkAddress` knows no ports, so a name that is allowed on one port must be refused on the others here.
      const isRefused = isIP(host)
        ? !isOpen(host)
        : named.length > 0 || (LOCAL_NAME.test(host) && !isOpen("127.0.0.1"));
      if (isRefused) throw refusal(url.host);
    },
    checkAddress(name, address) {
      const [host, resolved] = [canonical(name), canonical(address)];
      if (allowancesOf(host).length > 0 || allowancesOf(resolved).some(({ port }) => port === undefined)) return;
      if (!isIP(resolved) || !isOpen(resolved)) throw refusal(name);
    },
  };
}

function allowsProxy(setting = ""): boolean {
  if (/^(|false|0)$/i.test(setting)) return false;
  if (/^(true|1)$/i.test(setting)) return true;
  throw invalid("BUMPLINE_HOSTED_PROXY must be true or false");
}

function refusal(host: string) {
  const remedy = "the operator can add it to BUMPLINE_ALLOWED_HOSTS";
  return invalid(
    `${host} is a loopback, link-local or private address, which hosted pipelines may not reach; ${remedy}`,
  );
}

function isInternal(address: string): boolean {
  if (isIP(address) === 4) return INTERNAL_V4.check(address);
  return !GLOBAL_V6.check(address, "ipv6") || INTERNAL_V6.check(address, "ipv6");
}

/** One spelling for each host. URLs of git's own schemes keep forms such as `0x7f.1`, which resolvers read as addresses. */
function canonical(host: string): string {
  const bare = host.replace(/^\[|\]$/g, "");
  const url = `http://${bare.includes(":") ? `[${bare.replace(/%.*/, "")}]` : bare}`;
  const name = bare !== "" && URL.canParse(url) ? new URL(url).hostname : bare.toLowerCase();
  const [, ...halves] = WRAPPED_V4.exec(name) ?? [];
  if (halves.length === 0) return name.replace(/^\[|\]$|\.$/g, "");
  return halves.flatMap((half) => [Number.parseInt(half, 16) >> 8, Number.parseInt(half, 16) & 255]).join(".");
}

function parseAllowance(entry: string): Allowance {
  if (isIP(entry)) return { host: canonical(entry) };
  const [, host, port] = /^(?:[a-z]+:\/\/)?((?:\*\.)?[\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?\/?$/i.exec(entry) ?? [];
  if (!host) throw badEntry(entry);
  return { host: canonical(host), port };
}

/** A server with a name of its own is allowed on every port, for SSH too. One on an address or localhost gets only its port. */
function allowServer(address: string): Allowance {
  const url = new URL(address);
  const host = canonical(url.hostname);
  const isShared = isIP(host) || LOCAL_NAME.test(host);
  return { host, port: url.port || (isShared ? DEFAULT_PORTS[url.protocol] : undefined) };
}

function subnets(ranges: string[]): BlockList {
  const list = new BlockList();
  for (const range of ranges) {
    const [address = "", bits] = range.split("/");
    if (!isIP(address) || Number(bits) > (isIP(address) === 4 ? 32 : 128)) throw badEntry(range);
    list.addSubnet(address, Number(bits), familyOf(address));
  }
  return list;
}

function familyOf(address: string) {
  return isIP(address) === 6 ? "ipv6" : "ipv4";
}

function badEntry(entry: string) {
  return invalid(`BUMPLINE_ALLOWED_HOSTS: "${entry}" is not a host, host:port, *.domain or address range`);
}
