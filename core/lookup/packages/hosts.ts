import type { Environment } from "../../base/environment.ts";
import { invalid } from "../../base/errors.ts";
import { createAddressGuard } from "../../clients/http/guard.ts";
import type { AddressGuard } from "../../clients/http/types.ts";
import { HostRefusedError } from "../parameters.ts";

/** Reached over HTTPS on the usual port only. */
const WELL_KNOWN = [
  // Images and OCI charts
  "index.docker.io",
  "docker.io",
  "registry-1.docker.io",
  "ghcr.io",
  "quay.io",
  "gcr.io",
  "*.gcr.io",
  "*.pkg.dev",
  "registry.k8s.io",
  "public.ecr.aws",
  "mcr.microsoft.com",
  "registry.gitlab.com",
  "registry.access.redhat.com",
  "docker.elastic.co",
  "cgr.dev",
  "nvcr.io",
  "lscr.io",
  // Chart repositories
  "*.github.io",
  "charts.helm.sh",
  "charts.bitnami.com",
  "charts.jetstack.io",
  "charts.gitlab.io",
  "charts.jenkins.io",
  "helm.releases.hashicorp.com",
  "helm.elastic.co",
  "helm.cilium.io",
  // Packages
  "registry.npmjs.org",
  "registry.yarnpkg.com",
  "pypi.org",
  "test.pypi.org",
  "repo1.maven.org",
  "repo.maven.apache.org",
  "maven.google.com",
  "plugins.gradle.org",
  "repo.jenkins-ci.org",
  "proxy.golang.org",
  "crates.io",
  "index.crates.io",
  // Git
  "github.com",
  "gitlab.com",
  "bitbucket.org",
  "codeberg.org",
  "git.sr.ht",
  "gitea.com",
  "git.kernel.org",
  "salsa.debian.org",
  "gitlab.gnome.org",
  "gitlab.freedesktop.org",
  "*.googlesource.com",
];

const ENTRY = /^((?:\*\.)?[\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?$/;

/** Where a service looks packages up for callers whom it does not know. */
export interface LookupHosts {
  /** Throws unless the registry is a well-known one or the operator has listed it. */
  checkRegistry(url: URL): void;
  /** For every request, redirects and token servers included: public addresses, and the listed hosts. */
  guard: AddressGuard;
}

export function lookupHosts(env: Environment): LookupHosts {
  const entries = (env.BUMPLINE_LOOKUP_HOSTS ?? "")
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
  const listed = entries.map((entry) => {
    const [, host, port] = ENTRY.exec(entry) ?? [];
    if (!host) throw invalid(`BUMPLINE_LOOKUP_HOSTS: "${entry}" is not a host, host:port or *.domain`);
    return { host, port };
  });
  // What pipelines may reach is no business of anonymous callers, so the guard sees this list alone.
  const addresses = createAddressGuard({
    BUMPLINE_ALLOWED_HOSTS: entries.join(),
    BUMPLINE_HOSTED_PROXY: env.BUMPLINE_HOSTED_PROXY,
  });

  return {
    checkRegistry({ protocol, host, hostname, port }) {
      const isNamed = (name: string) => (name.startsWith("*.") ? hostname.endsWith(name.slice(1)) : hostname === name);
      if (protocol === "https:" && port === "" && WELL_KNOWN.some(isNamed)) return;
      const used = port || (protocol === "http:" ? "80" : "443");
      if (listed.some((entry) => isNamed(entry.host) && (entry.port ?? used) === used)) return;
      throw new HostRefusedError(`${protocol === "http:" ? "http://" : ""}${host} is not a well-known public registry`);
    },
    guard: {
      ...addresses,
      checkUrl: (url) => reworded(url.host, () => addresses.checkUrl(url)),
      checkAddress: (host, address) => reworded(host, () => addresses.checkAddress(host, address)),
    },
  };
}

/** The guard's own refusal names the variable for pipelines. */
function reworded(host: string, check: () => void): void {
  try {
    check();
  } catch {
    throw new HostRefusedError(`${host} is not a public address`);
  }
}
