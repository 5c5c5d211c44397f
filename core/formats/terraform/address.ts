/** The addresses of providers and modules in a registry. */
const DEFAULT_HOST = "registry.terraform.io";

export interface RegistryAddress {
  host: string;
  /** A provider's namespace and type, or a module's namespace, name and target system. */
  path: string[];
}

const HOST = /^[a-z\d][a-z\d.-]*(:\d+)?$/i;
const NAME = /^[a-z\d][\w-]*$/i;

function split(text: string, length: number): RegistryAddress | undefined {
  const parts = text.split("/");
  const host = parts.length === length + 1 ? (parts.shift() ?? "") : DEFAULT_HOST;
  const isValid = parts.length === length && HOST.test(host) && parts.every((part) => NAME.test(part));
  return isValid ? { host: host.toLowerCase(), path: parts } : undefined;
}

/** Providers' names ignore case. One without a namespace is HashiCorp's. */
export function parseProvider(source: string): RegistryAddress | undefined {
  return split((source.includes("/") ? source : `hashicorp/${source}`).toLowerCase(), 2);
}

/** Undefined for any other source of a module, such as a folder or a git repository. `//folder` is left out. */
export function parseModule(source: string): RegistryAddress | undefined {
  const address = split(source.replace(/\/\/.*/s, ""), 3);
  return address && !/^(github\.com|bitbucket\.org)$/.test(address.host) ? address : undefined;
}

export const fullName = ({ host, path }: RegistryAddress) => [host, ...path].join("/");

/** As people write it: without the default host. */
export const shortName = (address: RegistryAddress) =>
  address.host === DEFAULT_HOST ? address.path.join("/") : fullName(address);
