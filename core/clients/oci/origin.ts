/** An image's name has no scheme, so whether its registry speaks TLS has to be found out. */
import { codeOf, hasFault } from "../../base/errors.ts";
import type { ClientContext } from "../context.ts";
import { SetupError } from "../http/errors.ts";
import type { HttpClient } from "../http/types.ts";

const LOOPBACK = /^(?:(?:.+\.)?localhost|127(?:\.\d+){3}|\[::1\])(?::\d+)?$/;
const PRIVATE = /^(?:(?:10\.\d+|172\.(?:1[6-9]|2\d|3[01])|192\.168)\.\d+\.\d+|.+\.local)(?::\d+)?$/;
/** Nothing listens there, or it does not speak TLS. A bad certificate is neither. */
const NO_TLS = /^(?:ECONNREFUSED|EPROTO|ERR_SSL_WRONG_VERSION_NUMBER|ERR_SSL_PACKET_LENGTH_TOO_LONG)$/;

/** The origin for a registry's URLs, and the client to send them with. */
export async function reachRegistry(host: string, { http, shared }: Pick<ClientContext, "http" | "shared">) {
  const [plain, secure] = [new URL(`http://${host}`).origin, new URL(`https://${host}`).origin];
  const hasTls = () => shared(`registry tls ${host}`, () => speaksTls(secure, http));
  if (!LOOPBACK.test(host)) return { origin: PRIVATE.test(host) && !(await hasTls()) ? plain : secure, http };

  // Most registries on loopback have no TLS, so it is tried only when plain HTTP is turned away.
  const known = await shared(`registry scheme ${host}`, async () => ({ isSecure: false }));
  const upgrading: HttpClient = async (request) => {
    if (!request.url.startsWith(`${plain}/`)) return http(request);
    if (!known.isSecure) {
      const reply = http(request);
      const isTurnedAway = await reply.then(
        ({ status }) => status === 400,
        (error) => hasFault(error, "unavailable") && !(error instanceof SetupError),
      );
      if (!isTurnedAway || !(await hasTls())) return reply;
      known.isSecure = true;
    }
    return http({ ...request, url: secure + request.url.slice(plain.length) });
  };
  return { origin: plain, http: upgrading };
}

async function speaksTls(origin: string, http: HttpClient): Promise<boolean> {
  try {
    // Any reply will do, and a GET that fails would be retried for seconds.
    await http({ url: `${origin}/v2/`, method: "OPTIONS", followRedirects: false });
    return true;
  } catch (error) {
    return !(hasFault(error, "unavailable") && NO_TLS.test(codeOf(error.cause) ?? ""));
  }
}
