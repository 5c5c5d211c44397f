import { createHash } from "node:crypto";
import { once } from "node:events";
import { connect } from "node:net";
import { join } from "node:path";
import { createServer } from "node:tls";
import { selfSignedCertificate } from "../support/certificate.ts";
import { tempFolder } from "../support/folders.ts";
import { zipOf } from "../support/zip.ts";
import { serve } from "./serve.ts";

const PLATFORMS = ["darwin_amd64", "darwin_arm64", "linux_amd64", "linux_arm64", "windows_amd64"];

/**
 * A registry of providers and modules. `packages` is `namespace/type` or `namespace/name/system` → versions.
 * Addresses have no scheme and mean https, so clients need `certificateFile` in SSL_CERT_FILE.
 */
export async function startTerraformRegistry(packages, { token, deflate } = {}) {
  const fileName = (type, version, platform) => `terraform-provider-${type}_${version}_${platform}.zip`;
  const archive = (type, version, platform) =>
    zipOf(
      { [`terraform-provider-${type}_v${version}`]: `${version} for ${platform}`, "LICENSE.txt": "MIT" },
      { deflate },
    );
  const sum = (...names) =>
    createHash("sha256")
      .update(archive(...names))
      .digest("hex");

  function answerFile(type, version, file) {
    if (file !== "SHA256SUMS") return { body: archive(type, version, file) };
    return {
      body: PLATFORMS.map((platform) => `${sum(type, version, platform)}  ${fileName(type, version, platform)}\n`).join(
        "",
      ),
    };
  }

  const plain = await serve(({ path, headers }) => {
    if (path === "/.well-known/terraform.json")
      return { json: { "providers.v1": "/v1/providers/", "modules.v1": "/v1/modules/" } };
    if (path.startsWith("/files/")) return answerFile(...path.split("/").slice(2));
    if (token && headers.authorization !== `Bearer ${token}`)
      return { status: 401, json: { errors: ["unauthorized"] } };
    const [, service, name, version, os, arch] =
      /^\/v1\/(\w+)\/(.+)\/(?:versions|([^/]+)\/download\/(\w+)\/(\w+))$/.exec(path) ?? [];
    if (!Object.hasOwn(packages, name)) return undefined;
    const versions = packages[name].map((one) => ({ version: one, protocols: ["5.0"] }));
    if (!version) return { json: service === "modules" ? { modules: [{ source: name, versions }] } : { versions } };
    const [type, platform] = [name.split("/")[1], `${os}_${arch}`];
    if (!packages[name].includes(version) || !PLATFORMS.includes(platform)) return undefined;
    const folder = `https://${headers["x-forwarded-host"] ?? host}/files/${type}/${version}`;
    const links = { download_url: `${folder}/${platform}`, shasums_url: `${folder}/SHA256SUMS` };
    return {
      json: { os, arch, filename: fileName(type, version, platform), shasum: sum(type, version, platform), ...links },
    };
  });

  const { cert, key } = selfSignedCertificate();
  const front = createServer({ cert, key }, (client) => {
    const backend = connect(Number(new URL(plain.url).port), "127.0.0.1");
    for (const [from, to] of [
      [client, backend],
      [backend, client],
    ])
      from.on("error", () => to.destroy()).pipe(to);
  });
  await once(front.listen(0, "127.0.0.1"), "listening");
  const host = `127.0.0.1:${front.address().port}`;
  const { close } = plain;
  const certificateFile = join(tempFolder({ "registry.pem": cert }), "registry.pem");
  return Object.assign(plain, { host, certificateFile, archive, close: () => close().then(() => front.close()) });
}
