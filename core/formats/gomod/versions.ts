import { invalid } from "../../base/errors.ts";
import { parseVersion } from "../../versions/semver.ts";

const NUMBER = String.raw`(0|[1-9]\d*)`;
const MODULE_VERSION = new RegExp(String.raw`^v${NUMBER}(?:\.${NUMBER}(?:\.${NUMBER}(-[^+]+)?(\+.+)?)?)?$`);
/** Go takes a commit in place of a version, and `go mod tidy` then turns it into one. */
const COMMIT = /^[\da-f]{7,40}$/;

/** As Go reads it: `v1.2` is `v1.2.0`, and the only build suffix that counts is `+incompatible`. */
export function canonical(version: string): string {
  const [, major, minor = "0", patch = "0", prerelease = "", build] = MODULE_VERSION.exec(version) ?? [];
  if (major === undefined) return version;
  return `v${major}.${minor}.${patch}${prerelease}${build === "+incompatible" ? build : ""}`;
}

/** Refuses what would stop every `go` command. The major version is checked against `module`, when that is given. */
export function checkModuleVersion(version: string, module?: string): void {
  if (COMMIT.test(version)) return;
  const major = parseVersion(version) && MODULE_VERSION.exec(version)?.[1];
  if (major === undefined) {
    const hint = MODULE_VERSION.test(`v${version}`) ? '; add the "v" with the transformer addprefix' : "";
    throw invalid(`"${version}" is not a module's version, such as v1.2.3${hint}`);
  }
  if (module === undefined || fitsPath(version, major, module)) return;
  throw invalid(`${version} is not a version of ${module}: in Go, each major version from v2 on has its own path`);
}

function fitsPath(version: string, major: string, module: string): boolean {
  const suffix = module.startsWith("gopkg.in/") ? /\.v(\d+)(?:-unstable)?$/ : /\/v(\d+)$/;
  const promised = suffix.exec(module)?.[1];
  if (promised === undefined) return major === "0" || major === "1" || version.endsWith("+incompatible");
  // Old pseudo-versions of gopkg.in's .v1 modules start with v0.
  return major === promised || (promised === "1" && version.startsWith("v0.0.0-"));
}

/** The `go` line keeps its precision: after `1.21`, `1.22.3` is written as `1.22`. */
export function goLineVersion(wanted: string, old: string): string {
  const version = parseVersion(wanted);
  if (!version || version.major === 0n) throw invalid(`"${wanted}" is not a Go version, such as 1.23 or 1.23.4`);
  const isShort = /^\d+\.\d+$/.test(/[a-z]/.test(old) ? wanted : old);
  return `${version.major}.${version.minor}${isShort ? "" : `.${version.patch}`}`;
}
