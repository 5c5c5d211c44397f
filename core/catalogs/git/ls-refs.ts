import { hasFault } from "../../base/errors.ts";
import { errorFromReply } from "../../clients/github/errors.ts";
import type { HttpClient, HttpRequest } from "../../clients/http/types.ts";
import { keepsCredentials } from "../../clients/http/url.ts";
import type { Tag } from "../../model/catalog.ts";
import { LsRefsParser, parseAdvertisement } from "./packets.ts";

const COMMAND = "0014command=ls-refs\n";
/** A server refuses a command that does not name its repository's kind of object id, unless that is SHA-1. */
const SHA256 = "object-format=sha256";
const ARGUMENTS = "00010009peel\n001aref-prefix refs/tags/\n0000";
const DISCOVERY = "/info/refs?service=git-upload-pack";

export interface LsRefsOptions {
  authorization?: string;
  /** The list as it was last time. */
  known?: readonly Tag[];
  /** Whether the host may refuse a command that did not follow git's usual GET, as if the repository were missing. */
  unfamiliar?: boolean;
}

/** All tags of a repository over git's smart HTTP: one request to a server of protocol v2, at most three to any other. */
export async function lsRefs(http: HttpClient, url: string, options: LsRefsOptions = {}): Promise<Tag[]> {
  async function send(request: HttpRequest) {
    const isHome = keepsCredentials(new URL(url), new URL(request.url));
    const headers = {
      // Some hosts serve git only to a client that names itself so.
      "user-agent": "git/2.0 (bumpline)",
      "git-protocol": "version=2",
      ...(options.authorization && isHome && { authorization: options.authorization }),
      ...request.headers,
    };
    const reply = await http({ ...request, headers });
    if (reply.status !== 200) throw errorFromReply(reply, Date.now());
    return reply;
  }

  async function command(base: string, isSha256 = false) {
    const headers = {
      "content-type": "application/x-git-upload-pack-request",
      accept: "application/x-git-upload-pack-result",
    };
    const parser = new LsRefsParser(options.known);
    const onData = (chunk: Buffer) => parser.push(chunk);
    const body = COMMAND + (isSha256 ? `0019${SHA256}\n` : "") + ARGUMENTS;
    const request = { method: "POST", url: `${base}/git-upload-pack`, headers, body, onData };
    parser.push((await send(request)).body);
    return parser.end();
  }

  try {
    return await retryOnce(() => command(url));
  } catch (error) {
    const mayNeedDiscovery = options.unfamiliar
      ? !hasFault(error, "rate-limited", "timeout")
      : hasFault(error, "bad-reply");
    if (!mayNeedDiscovery) throw error;
  }
  const reply = await send({ url: url + DISCOVERY });
  const offer = parseAdvertisement(reply.body);
  if ("tags" in offer) return offer.tags;
  return command(reply.url.replace(/\/info\/refs(\?.*)?$/, ""), offer.capabilities.includes(SHA256));
}

/** Tries a read that goes by POST once more, as when a kept connection had just closed. HTTP clients repeat only GETs. */
export function retryOnce<T>(read: () => Promise<T>): Promise<T> {
  return read().catch((error) => (hasFault(error, "unavailable") && !error.retryAt ? read() : Promise.reject(error)));
}
