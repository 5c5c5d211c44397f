import { invalid } from "../../base/errors.ts";

export const DOCKER_HUB = "index.docker.io";

const HOST = /^(?:[a-z\d][a-z\d._-]*|\[[\da-f:]+\])(?::\d{1,5})?$/i;
const COMPONENT = /^[a-z\d][a-z\d._-]*$/;

export interface Repository {
  host: string;
  path: string;
}

/** Reads `alpine`, `library/alpine` or `ghcr.io/owner/name` as Docker does. */
export function parseRepository(image: string): Repository {
  const parts = image.split("/");
  const namesHost = parts.length > 1 && /[.:]|^localhost$/.test(parts[0] ?? "");
  const host = canonicalHost(namesHost ? (parts.shift() ?? "") : DOCKER_HUB);
  if (!HOST.test(host) || !parts.every((part) => COMPONENT.test(part))) {
    const shown = image.replace(/^.*@(?!sha\d+:)/s, "***@");
    throw invalid(`"${shown}" is not a repository: write [host/]name in lower case, with no scheme, login or tag`);
  }
  if (host === DOCKER_HUB && parts.length === 1) parts.unshift("library");
  return { host, path: parts.join("/") };
}

export function canonicalHost(host: string): string {
  return host.toLowerCase().replace(/^(?:registry-1\.)?docker\.io$/, DOCKER_HUB);
}

export function isDigest(text: string): boolean {
  return /^(?:sha256:[\da-f]{64}|sha512:[\da-f]{128})$/.test(text);
}

/** What to ask a registry for, given `tag`, `:tag`, `digest`, `@digest` or `tag@digest`. A digest wins. */
export function parseReference(text: string): string {
  const reference = text.slice(text.indexOf("@") + 1).replace(/^:/, "");
  if (isDigest(reference) || (!text.includes("@") && /^\w[\w.-]{0,127}$/.test(reference))) return reference;
  throw invalid(`${JSON.stringify(text)} is neither a tag nor a digest`);
}
