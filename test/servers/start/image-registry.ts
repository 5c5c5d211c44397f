import { createHash, randomUUID, sign, X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createHttpClient } from "../../../core/clients/http/client.ts";
import { expectSuccess } from "../../../core/clients/http/reply.ts";
import { basicAuth } from "../../../core/clients/http/url.ts";
import { serve } from "../../stand-ins/serve.ts";
import { tempFolder } from "../../support/folders.ts";
import { createAuthority } from "./authority.ts";
import { freePort, LOGIN, passwordFile, startDaemon } from "./daemon.ts";

const IMAGE = "application/vnd.oci.image.manifest.v1+json";
const INDEX = "application/vnd.oci.image.index.v1+json";
const digestOf = (bytes) => `sha256:${createHash("sha256").update(bytes).digest("hex")}`;

/**
 * Docker's own registry. With `authority` it speaks TLS. `auth` is "none", "basic" (with `LOGIN`), or "token":
 * anyone may have a token, from a service on plain HTTP.
 */
export async function startImageRegistry({ authority, auth = "none" } = {}) {
  const port = await freePort();
  const tokens = auth === "token" ? await startTokenService() : undefined;
  const config = {
    version: 0.1,
    log: { level: "error" },
    storage: { inmemory: {} },
    http: { addr: `127.0.0.1:${port}`, tls: authority && { certificate: authority.certificate, key: authority.key } },
    auth: auth === "basic" ? { htpasswd: { realm: "test", path: passwordFile() } } : tokens && { token: tokens.config },
  };
  const folder = tempFolder({ "config.yml": JSON.stringify(config) });
  const daemon = await startDaemon("docker-registry", ["serve", join(folder, "config.yml")], port);
  const url = `${authority ? "https" : "http"}://127.0.0.1:${port}`;
  const http = createHttpClient({ env: { SSL_CERT_FILE: authority?.file } });

  async function send(name, method, path, body, type = "application/octet-stream") {
    const authorization = tokens ? `Bearer ${tokens.issue(name)}` : basicAuth(LOGIN.username, LOGIN.password);
    const address = new URL(path, `${url}/v2/${name}/`).href;
    return expectSuccess(await http({ url: address, method, body, headers: { authorization, "content-type": type } }));
  }

  /** Gives the blob's descriptor. */
  async function pushBlob(name, mediaType, content) {
    const digest = digestOf(content);
    const { headers } = await send(name, "POST", "blobs/uploads/");
    await send(name, "PUT", `${headers.location}&digest=${digest}`, content);
    return { mediaType, digest, size: Buffer.byteLength(content) };
  }

  /** Gives the manifest's descriptor. Without a tag it is stored by its digest alone. */
  async function pushManifest(name, tag, manifest) {
    const { mediaType = IMAGE } = manifest;
    const body = JSON.stringify({ schemaVersion: 2, mediaType, ...manifest });
    await send(name, "PUT", `manifests/${tag ?? digestOf(body)}`, body, mediaType);
    return { mediaType, digest: digestOf(body), size: Buffer.byteLength(body) };
  }

  /** An index with one image for each architecture. Gives its digest, and the images' by architecture. */
  async function pushImage(name, tag, architectures = ["amd64"]) {
    const manifests = [];
    for (const architecture of architectures) {
      const platform = { os: "linux", architecture };
      const settings = JSON.stringify({ ...platform, author: tag });
      const config = await pushBlob(name, "application/vnd.oci.image.config.v1+json", settings);
      manifests.push({ ...(await pushManifest(name, undefined, { config, layers: [] })), platform });
    }
    const { digest } = await pushManifest(name, tag, { mediaType: INDEX, manifests });
    return { digest, ...Object.fromEntries(manifests.map((image) => [image.platform.architecture, image.digest])) };
  }

  const close = () => Promise.all([daemon.close(), tokens?.close()]);
  return { port, url, host: `127.0.0.1:${port}`, tokens, pushBlob, pushManifest, pushImage, close };
}

/** Docker's token protocol: the registry checks a JWT against the signer's certificate. */
async function startTokenService() {
  const signer = createAuthority();
  const x5c = [new X509Certificate(readFileSync(signer.certificate)).raw.toString("base64")];
  function issue(name) {
    const now = Math.floor(Date.now() / 1000);
    const access = [{ type: "repository", name, actions: ["pull", "push"] }];
    const claims = { iss: "test", aud: "test", nbf: now - 60, exp: now + 600, jti: randomUUID(), access };
    const parts = [{ alg: "ES256", typ: "JWT", x5c }, claims];
    const unsigned = parts.map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".");
    const key = { key: readFileSync(signer.key), dsaEncoding: "ieee-p1363" };
    return `${unsigned}.${sign("sha256", Buffer.from(unsigned), key).toString("base64url")}`;
  }
  const server = await serve(({ query }) => ({ json: { token: issue(query.get("scope").split(":")[1]) } }));
  const config = { realm: `${server.url}/token`, service: "test", issuer: "test", rootcertbundle: signer.file };
  return Object.assign(server, { issue, config });
}
