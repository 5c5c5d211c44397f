/** Which tags may follow a given one: those with the same prefix, number of parts and flavour. */

import { escapeRegex } from "../../base/text/escape-regex.ts";
import type { VersionFilter } from "../../versions/filter.ts";
import { releasesFrom } from "../filter.ts";

export interface TagForm {
  /** What every following tag starts and ends with, around its version. */
  prefix: string;
  suffix: string;
  filter: VersionFilter;
}

/** In `v1.2.3-4` the version is 1.2.3: what starts as one is no prefix. */
const TAG = /^((?:(?!v\d+\.\d[\w.]*-)[a-z][\w.]*[-/])*v?)(\d+(?:\.\d+)*)([-+_].*)?$/i;
const PRERELEASE = String.raw`-(?:alpha|beta|rc|pre|preview|dev|next|canary)(?:[.-]?\d+)*`;
const COMMIT = "-g?[0-9a-f]{7,40}";
/** Counts the builds of one version: Bitnami's `-debian-12-r3`, LinuxServer's `-ls12`, the `_9` of Temurin's `17.0.9_9-jre`. */
const REVISION = /^(_|.*-(?:r|ls)(?=\d+$))\d+(?![a-z\d])/;
const DATE = /^20\d\d[01]\d[0-3]\d/;

/** Undefined when the tag is no version, such as `latest`, `bookworm` or a commit. `anyV` makes a `v` optional. */
export function tagForm(tag: string, { anyV = false } = {}): TagForm | undefined {
  const [, prefix = "", numbers, tail = ""] = TAG.exec(tag) ?? [];
  if (numbers === undefined) return undefined;
  const [major = "", ...rest] = numbers.split(".");
  // `sha-1234567`, `pr-12` and `1234567` are a build's names, not versions.
  if (rest.length === 0 && (prefix.length > 1 || (major.length > 6 && !DATE.test(major)))) return undefined;

  const [prerelease = ""] = rest.length < 3 ? (new RegExp(`^${PRERELEASE}(?![a-z\\d])`).exec(tail) ?? []) : [];
  // `1.2-dev` is a flavour of 1.2, as in Chainguard's images.
  const stage = /\d/.test(prerelease) || /^-(alpha|beta|rc)/.test(prerelease) ? prerelease : "";
  const flavour = tail.slice(stage.length);
  const hasCommit = new RegExp(`^${COMMIT}(?![a-z\\d])`).exec(flavour)?.[0];
  const revision = hasCommit || stage ? null : REVISION.exec(flavour);
  const build = hasCommit ? COMMIT : revision ? String.raw`${escapeRegex(revision[1] ?? "")}\d+` : "";
  const suffix = flavour.slice((hasCommit ?? revision?.[0])?.length);
  // Keeps `alpine:3` from becoming the snapshot `alpine:20240329`.
  const first = major.length < 4 ? `\\d{1,${Math.max(major.length + 1, 3)}}` : `\\d{${major.length}}`;
  const parts = (count: number) => String.raw`\.\d+`.repeat(count);
  const version = `(${first}${parts(Math.min(rest.length, 2))}${stage && `(?:${PRERELEASE})?`})`;
  const regex = `^${anyV && prefix === "" ? "v?" : escapeRegex(prefix)}${version}${parts(Math.max(rest.length - 2, 0))}${build}${escapeRegex(suffix)}$`;
  const filter: VersionFilter =
    rest.length > 2 || revision
      ? { kind: "stable", regex }
      : { kind: "regex/semver", regex, pattern: releasesFrom(numbers + stage) };
  return { prefix, suffix, filter };
}
