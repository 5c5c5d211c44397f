import { codeOf, hasFault } from "../../base/errors.ts";
import type { HttpClient } from "../http/types.ts";

const LOOPBACK = /^(?:(?:.+\.)?localhost|127(?:\.\d+){3}|\[::1\])(?::\d+)?$/;
const PRIVATE = /^(?:(?:10\.\d+|172\.(?:1[6-9]|2\d|3[01])|192\.168)\.\d+\.\d+|.+\.local)(?::\d+)?$/;
/** Nothing listens there, or it does not speak TLS. A bad certificate is neither. */
const NO_TLS = /^(?:ECONNREFUSED|EPROTO|ERR_SSL_WRONG_VERSION_NUMBER|ERR_SSL_PACKET_LENGTH_TOO_LONG)$/;

/** An image's name has no scheme. It is https, but for loopback and for private addresses that have no TLS. */
export async function findOrigin(host: string, http: HttpClient): Promise<string> {
  const isPlain = LOOPBACK.test(host) || (PRIVATE.test(host) && (await lacksTls(host, http)));
  return new URL(`${isPlain ? "http" : "https"}://${host}`).origin;
}

async function lacksTls(host: string, http: HttpClient): Promise<boolean> {
  try {
    // Any reply will do, and a GET that fails would be retried for seconds.
    await http({ url: `https://${host}/v2/`, method: "OPTIONS", followRedirects: false });
    return false;
  } catch (error) {
    return hasFault(error, "unavailable") && NO_TLS.test(codeOf(error.cause) ?? "");
  }
}
