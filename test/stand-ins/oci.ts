import { createHash, randomUUID } from "node:crypto";
import { serve } from "./serve.ts";

const INDEX = "application/vnd.oci.image.index.v1+json";
const IMAGE = "application/vnd.oci.image.manifest.v1+json";

const failure = (status, code, headers) => ({ status, headers, json: { errors: [{ code, message: code }] } });

/**
 * A registry by the OCI distribution spec. `auth` is "none", "basic" or "bearer" (Docker's token protocol).
 * With `login` ("user:password") it is private. `pageSize` caps a page of tags, and `links: false` leaves out their
 * optional `Link` header. `scope` replaces the one that challenges name.
 */
export async function startRegistry({
  auth = "none",
  login,
  refreshToken,
  pageSize = 1000,
  links = true,
  scope: fixedScope,
  ...options
} = {}) {
  const repositories = new Map();
  const content = new Map();
  /** Token → the scope that it opens. */
  const tokens = new Map();
  const basic = login && `Basic ${Buffer.from(login).toString("base64")}`;

  function store(mediaType, data) {
    const body = typeof data === "string" ? data : JSON.stringify(data, null, 3);
    const digest = `sha256:${createHash("sha256").update(body).digest("hex")}`;
    content.set(digest, { body, headers: { "content-type": mediaType, "docker-content-digest": digest } });
    return { mediaType, digest, size: Buffer.byteLength(body) };
  }

  function storeImage(name, tag) {
    const [os, architecture, variant] = name.split("/");
    const platform = { os, architecture, variant };
    const config = store("application/vnd.oci.image.config.v1+json", { ...platform, author: tag });
    return { ...store(IMAGE, { schemaVersion: 2, mediaType: IMAGE, config, layers: [] }), platform };
  }

  function issueToken({ method, query, headers, body }) {
    const fields = method === "POST" ? new URLSearchParams(body.toString()) : query;
    const isKnown = method === "POST" ? fields.get("refresh_token") === refreshToken : headers.authorization === basic;
    if (!isKnown || fields.get("service") !== "stand-in") return failure(401, "UNAUTHORIZED");
    const token = randomUUID();
    tokens.set(token, fields.get("scope"));
    return { json: { [method === "POST" ? "access_token" : "token"]: token, expires_in: 300 } };
  }

  function challenge({ headers: { authorization = "" }, origin }, name) {
    if (auth === "basic" && authorization !== basic) return 'Basic realm="stand-in"';
    const scope = fixedScope ?? `repository:${name}:pull`;
    if (auth !== "bearer" || tokens.get(authorization.replace("Bearer ", "")) === scope) return undefined;
    return `Bearer realm="${origin}/token",service="stand-in"${name ? `,scope="${scope}"` : ""}`;
  }

  function listTags({ path, query }, name, tags) {
    const size = Math.min(Number(query.get("n") ?? pageSize), pageSize);
    const rest = [...tags.keys()].sort().filter((tag) => tag > (query.get("last") ?? ""));
    const headers =
      links && rest.length > size ? { link: `<${path}?n=${size}&last=${rest[size - 1]}>; rel="next"` } : {};
    return { headers, json: { name, tags: rest.length > 0 ? rest.slice(0, size) : null } };
  }

  const server = await serve((request) => {
    if (request.path === "/token") return issueToken(request);
    const [, name, type, reference] = /^\/v2\/(.+)\/(tags|manifests|blobs)\/([^/]+)$/.exec(request.path) ?? [];
    const demand = challenge(request, name);
    if (demand) return failure(401, "UNAUTHORIZED", { "www-authenticate": demand });
    if (request.path === "/v2/") return { json: {} };
    const tags = repositories.get(name);
    if (!tags) return failure(404, "NAME_UNKNOWN");
    if (type === "tags") return listTags(request, name, tags);
    const found = content.get(tags.get(reference) ?? reference);
    if (type === "blobs") return found ?? failure(404, "BLOB_UNKNOWN");
    return found && request.headers.accept?.includes(found.headers["content-type"])
      ? found
      : failure(404, "MANIFEST_UNKNOWN");
  }, options);

  return Object.assign(server, {
    host: new URL(server.url).host,
    tokens,
    /** Digest → reply. */
    content,
    pushBlob: (_name, mediaType, text) => store(mediaType, text),
    pushManifest(name, tag, manifest) {
      const stored = store(IMAGE, { schemaVersion: 2, mediaType: IMAGE, ...manifest });
      repositories.set(name, (repositories.get(name) ?? new Map()).set(tag, stored.digest));
      return stored;
    },
    /** A list of platforms makes an index, and one platform a lone image. Gives the digests. */
    push(name, tag, platforms = ["linux/amd64"]) {
      const images = [platforms].flat().map((platform) => storeImage(platform, tag));
      const { digest } = Array.isArray(platforms)
        ? store(INDEX, { schemaVersion: 2, mediaType: INDEX, manifests: images })
        : images[0];
      repositories.set(name, (repositories.get(name) ?? new Map()).set(tag, digest));
      return { digest, images: images.map((image) => image.digest) };
    },
  });
}
