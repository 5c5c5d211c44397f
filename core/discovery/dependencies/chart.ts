/** Turns a reference to a Helm chart into a dependency, for every crawler that finds charts. */
import { texts } from "../../model/fields.ts";
import { isSimpleRange } from "../../versions/range.ts";
import { parseVersion } from "../../versions/semver.ts";
import type { Dependency, Finding } from "../crawler.ts";
import { editOf, hasVariable, IS_ESCAPED, IS_VARIABLE, type Located } from "../parsing/located.ts";
import { type Auths, isListed, isNamed, namesWithVersions } from "../settings.ts";

export const chartRules = {
  repositories: texts("The URLs of chart repositories."),
  charts: namesWithVersions("Charts"),
};

export interface ChartReference {
  name: string;
  /** Where the chart is named. */
  offset: number;
  /** Empty when it is not known; `noRepository` then says why. */
  repository: string;
  noRepository?: string;
  version: Located | undefined;
  title: string;
  /** Default: `repositories` and `charts`. */
  matchers?: Finding["matchers"];
}

export function chartDependency(chart: ChartReference, auths: Auths = {}): Dependency {
  const { name, repository, version, title } = chart;
  const current = version?.text ?? "";
  const finding: Finding = {
    name,
    current,
    offset: version?.offset ?? chart.offset,
    matchers: chart.matchers ?? {
      repositories: isListed(repository, repository.replace(/^oci:\/\//, "")),
      charts: isNamed(name, current),
    },
  };
  const skipped = problemOf(chart);
  if (skipped || !version) return { ...finding, skipped: skipped ?? "it names no version" };
  const host = /^\w+:\/\/([^/]+)/.exec(repository)?.[1] ?? "";
  // An OCI tag must be written exactly; in an index, v1.2.3 and 1.2.3 are the same version.
  const isExact = parseVersion(current.replace(/^v/, ""), { strict: true }) !== undefined;
  const keepsForm = !isExact || !(repository.startsWith("oci://") || current.includes("+"));
  return {
    ...finding,
    title,
    source: { kind: "helmchart", spec: { name, url: repository, ...(Object.hasOwn(auths, host) && auths[host]) } },
    edits: [editOf(version, keepsForm ? { form: "range" } : {})],
  };
}

function problemOf({ name, repository, noRepository, version }: ChartReference): string | undefined {
  if (hasVariable(name + repository)) return "its name or repository comes from a variable or a template";
  if (!repository) return noRepository ?? "it names no repository";
  if (!/^(https?|oci):\/\//.test(repository)) return `its repository, ${repository}, is not an http(s) or oci URL`;
  if (!version) return undefined;
  if (hasVariable(version.text)) return IS_VARIABLE;
  if (version.escaped) return IS_ESCAPED;
  return isSimpleRange(version.text) ? undefined : `"${version.text}" is no version, and no range with one lower bound`;
}

/** `oci://ghcr.io/org/charts/app` is the chart `app` in `oci://ghcr.io/org/charts`. */
export function splitOciChart(url: string): { name: string; repository: string } {
  const slash = url.lastIndexOf("/");
  return { name: url.slice(slash + 1), repository: url.slice(0, slash) };
}
