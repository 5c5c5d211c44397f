/** The certificate authorities that requests and git accept beyond their own defaults. */
import { X509Certificate } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import tls from "node:tls";
import type { Environment } from "../../base/environment.ts";
import { decodeText } from "../../base/text/encoding.ts";
import { SetupError } from "./errors.ts";

/** Where Debian, Red Hat, SUSE, Alpine and macOS keep the system's store. */
const SYSTEM_STORE = [
  "/etc/ssl/certs",
  "/etc/pki/tls/certs",
  "/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];
const MAX_FILE_BYTES = 16 * 1024 * 1024;
const PEM = /-----BEGIN CERTIFICATE-----([^-]+)-----END CERTIFICATE-----/g;

export interface Trust {
  /** In PEM form, each once. */
  certificates: string[];
  /** The settings that gave no certificate, such as `SSL_CERT_FILE=/no/such.pem`. */
  emptySettings: string[];
}

/** Reading takes about a tenth of a second, so callers do it only after their defaults have refused a server. */
export function readTrust(env: Environment): Trust {
  const settings = [
    ["SSL_CERT_FILE", env.SSL_CERT_FILE],
    ["NODE_EXTRA_CA_CERTS", env.NODE_EXTRA_CA_CERTS],
    ...(env.SSL_CERT_DIR?.split(delimiter) ?? []).map((folder) => ["SSL_CERT_DIR", folder]),
  ].flatMap(([name, path]) => (path ? [{ setting: `${name}=${path}`, found: certificatesAt(path) }] : []));
  // From Node 22.15, this reads the keychain of macOS and the store of Windows.
  const { getCACertificates } = tls as { getCACertificates?(store: "system"): string[] };
  const all = new Set([
    ...settings.flatMap(({ found }) => found),
    ...SYSTEM_STORE.flatMap(certificatesAt),
    ...[...tls.rootCertificates, ...(getCACertificates?.("system") ?? [])].flatMap(pemBodies),
  ]);
  return {
    certificates: [...all].flatMap((body) => toPem(Buffer.from(body, "base64")) ?? []),
    emptySettings: settings.filter(({ found }) => found.length === 0).map(({ setting }) => setting),
  };
}

/** As in Go, any certificate that is listed is trusted, also one that is not a root. */
export function secureContextOf({ certificates }: Trust): tls.SecureContext {
  return tls.createSecureContext({ ca: certificates, allowPartialTrustChain: true });
}

export function unknownAuthority(server: string, { emptySettings }: Trust, cause: unknown): SetupError {
  const remedy = "name a file with its authority's certificate in SSL_CERT_FILE, or add that to the system's store";
  const notes = emptySettings.map((setting) => `; no certificate can be read from ${setting}`).join("");
  return new SetupError(`the certificate of ${server} is signed by an unknown authority: ${remedy}${notes}`, cause);
}

/** The certificates in a file, or in the files of a folder, in base64. */
function certificatesAt(path: string): string[] {
  try {
    return readdirSync(path).flatMap((name) => certificatesIn(join(path, name)));
  } catch {
    return certificatesIn(path);
  }
}

function certificatesIn(file: string): string[] {
  try {
    const stats = statSync(file);
    if (!stats.isFile() || stats.size > MAX_FILE_BYTES) return [];
    const bytes = readFileSync(file);
    // Windows exports a certificate in DER, which starts with a long ASN.1 sequence.
    if (bytes[0] === 0x30 && bytes[1] === 0x82) return [bytes.toString("base64")];
    return pemBodies(bytes.includes(0) ? decodeText(bytes, file).text : bytes.toString("latin1"));
  } catch {
    return [];
  }
}

function pemBodies(text: string): string[] {
  return [...text.matchAll(PEM)].map(([, body = ""]) => body.replace(/\s/g, ""));
}

/** Undefined for a damaged certificate, which would make git refuse the whole list. */
function toPem(der: Buffer): string | undefined {
  try {
    return new X509Certificate(der).toString();
  } catch {
    return undefined;
  }
}
