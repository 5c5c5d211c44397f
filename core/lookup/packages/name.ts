import { PACKAGE_TYPES, ParameterError } from "../parameters.ts";

export type PackageType = (typeof PACKAGE_TYPES)[number];

export interface Package {
  type: PackageType;
  name: string;
  /** In place of the type's public registry. */
  registry?: string;
}

const MAX_NAME_LENGTH = 300;
const SEGMENT = String.raw`[\w~-][\w.~+-]*`;
const HOST = String.raw`(?:[\w.-]+|\[[\da-fA-F:]+\])(?::\d{1,5})?`;
const whole = (pattern: string) => new RegExp(`^(?:${pattern})$`);

/** Names become parts of URLs, so nothing in them may change a URL's host, path or query. */
const FORMS: Record<PackageType, [pattern: RegExp, example: string]> = {
  docker: [
    whole(`(?:${HOST}/)?[a-z\\d][a-z\\d._-]*(?:/[a-z\\d][a-z\\d._-]*)*`),
    "nginx or ghcr.io/owner/name, with no tag",
  ],
  helm: [whole(`${SEGMENT}(?:/${SEGMENT})*`), "redis"],
  npm: [whole(`(?:@${SEGMENT}/)?${SEGMENT}`), "axios or @scope/name"],
  pypi: [whole(SEGMENT), "requests"],
  maven: [whole(`[\\w-]+(?:\\.[\\w-]+)*[:/]${SEGMENT}`), "org.apache.maven:maven-core"],
  go: [whole(`${SEGMENT}(?:/${SEGMENT})*`), "golang.org/x/text"],
  cargo: [whole(String.raw`[a-zA-Z][\w-]*`), "serde"],
  git: [whole(`(?!\\.)${HOST}(?:/\\.?${SEGMENT})*`), "gitlab.com/group/repo"],
};

export function parsePackage(given: string, name: string, registry?: string): Package {
  const type = PACKAGE_TYPES.find((known) => known === given);
  if (!type) throw new ParameterError("type", `a package's type is one of ${PACKAGE_TYPES.join(", ")}`);
  const [pattern, example] = FORMS[type];
  if (name.length > MAX_NAME_LENGTH || !pattern.test(name)) {
    throw new ParameterError("name", `a name for ${type} looks like ${example}`);
  }
  if (type === "helm" && !registry) throw new ParameterError("registry", "is needed: the chart repository's URL");
  return { type, name, registry: registry ? parseRegistry(registry, type) : undefined };
}

/** The package that `TYPE:NAME` names. Anything else, such as `git://host/path`, is a repository. */
export function packageIn(target: string, registry?: string): Package | undefined {
  const [, type, name = ""] = /^([a-z]+):(?!\/\/)(.*)$/s.exec(target) ?? [];
  return PACKAGE_TYPES.some((known) => known === type) ? parsePackage(type as string, name, registry) : undefined;
}

function parseRegistry(text: string, type: PackageType): string {
  // Cargo writes an index as `sparse+https://…`, and a query string turns a bare plus into a space.
  const plain = text.trim().replace(/^sparse[+ ]/, "");
  const mark = type === "cargo" && plain !== text.trim() ? "sparse+" : "";
  const address = plain.includes("://") ? plain : `https://${plain}`;
  const url = URL.canParse(address) ? new URL(address) : undefined;
  const schemes = ["https:", "http:", ...(type === "helm" || type === "docker" ? ["oci:"] : [])];
  if (!url?.host || !schemes.includes(url.protocol)) {
    throw new ParameterError("registry", `must be a URL that starts with ${schemes.join("//, ")}//`);
  }
  return mark + url.href.replace(/\/+$/, "");
}
