import type { Filter } from "./question.ts";
import { answerPath, badgePath, packageOf, type Question } from "./question.ts";
import type { Mapping } from "./yaml.ts";
import { yamlLines } from "./yaml.ts";

export interface Snippet {
  /** Absent when the query cannot be written in this form; the note then says why. */
  text?: string;
  note: string;
}

export interface Places {
  /** This service's origin. */
  service: string;
  /** The GitHub that it asks. */
  server: string;
}

export function urlSnippet(question: Question, { service }: Places): Snippet {
  return { text: service + answerPath(question), note: "Gives JSON. With format=text, it gives the bare tag." };
}

export function badgeSnippet(question: Question, { service, server }: Places): Snippet {
  const [noun, list] = question.filter.type ? ["release", "releases"] : ["tag", "tags"];
  const image = (name: string) => `![Latest ${name}](${service}${badgePath(question)})`;
  return {
    text: packageOf(question.repository)
      ? image("version")
      : `[${image(noun)}](${server}/${question.repository}/${list})`,
    note: "Markdown for a README. Its readers must be able to reach this service.",
  };
}

export function actionSnippet({ repository, filter }: Question): Snippet {
  // A workflow evaluates `${{` in any string, however YAML quotes it.
  const inputs = Object.entries(filter).map(([name, value]) => [name, value.replaceAll("${{", () => "${{ '${{' }}")]);
  const step = { uses: "OWNER/bumpline@v1", id: "latest", with: { repository, ...Object.fromEntries(inputs) } };
  return {
    text: `- ${yamlLines(step).join("\n  ")}`,
    note: "OWNER is the account that holds Bumpline's repository. Later steps read steps.latest.outputs.tag.",
  };
}

const ADD_A_TARGET = "Add a target, and bumpline apply keeps that file in step with the answer.";

export function manifestSnippet(question: Question, { server }: Places): Snippet {
  const versionfilter = versionFilterFor(question.filter);
  if (typeof versionfilter === "string") return { note: versionfilter };
  if (question.filter.exclude) return { note: "A manifest has no exclude: narrow its regular expression instead." };
  const wanted = packageOf(question.repository);
  if (wanted) return packageSnippet(wanted, question.filter, versionfilter);
  if (question.filter["min-age"] && !question.filter.type && !question.filter.asset) {
    return { note: "A manifest can hold back releases by their age, but not tags. Choose from releases instead." };
  }
  return {
    text: yamlLines({ sources: { latest: sourceFor(question, versionfilter, server) } }).join("\n"),
    note: question.filter.kind
      ? ADD_A_TARGET
      : "Manifests lack find-latest-tag's order. This takes the latest stable version, which may be another tag.",
  };
}

function packageSnippet(
  { type, name }: { type: string; name: string },
  filter: Filter,
  versionfilter: Mapping,
): Snippet {
  const { registry: url, "min-age": minimum } = filter;
  if (minimum && (type === "docker" || type === "git"))
    return { note: "These tags have no dates to hold them back by." };
  const [groupid, artifactid] = name.split(/[:/]/);
  const host = url?.replace(/^\w+:\/\/|\/+$/g, "");
  const sources: Record<string, [kind: string, spec: Mapping]> = {
    docker: ["dockerimage", { image: host ? `${host}/${name}` : name }],
    helm: ["helmchart", { url, name }],
    npm: ["npm", { url, name }],
    pypi: ["pypi", { url, name }],
    maven: ["maven", { repository: url, groupid, artifactid }],
    go: ["golang/module", { proxy: url, module: name }],
    cargo: ["cargopackage", { registry: url ? { url } : undefined, package: name }],
    git: ["gittag", { url: `${url ?? "https:/"}/${name}`, lsremote: true }],
  };
  const [kind, spec] = sources[type] ?? [];
  const latest = { kind, spec: { ...spec, versionfilter, age: minimum ? { minimum } : undefined } };
  return {
    text: yamlLines({ sources: { latest } }).join("\n"),
    note: filter.kind
      ? ADD_A_TARGET
      : "This takes the latest stable version, which the registry may not call its latest.",
  };
}

function sourceFor({ repository, filter }: Question, versionfilter: Mapping, server: string): Mapping {
  if (!filter.type && !filter.asset) {
    // Listing the names is quick, but only a clone has their dates.
    const needsDates = versionfilter.kind === "latest" || versionfilter.kind === "regex";
    const lsremote = needsDates ? undefined : true;
    return { kind: "gittag", spec: { url: `${server}/${repository}.git`, lsremote, versionfilter } };
  }
  const [owner, name] = repository.split("/");
  const age = filter["min-age"] ? { minimum: filter["min-age"] } : undefined;
  const url = server === "https://github.com" ? undefined : server;
  const typefilter = Object.fromEntries(
    (filter.type ?? "release,prerelease").split(",").map((type) => [type.trim().toLowerCase(), true]),
  );
  return {
    kind: "githubrelease",
    spec: { url, owner, repository: name, typefilter, asset: filter.asset, versionfilter, age },
  };
}

/** Look-arounds, back-references and the escapes and classes that Go reads differently, or not at all. */
const ONLY_JAVASCRIPT = /\(\?<?[=!]|\\[^dDwWsSbB\W]|\[\^?\]|\[:/;
const literal = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** A manifest's `versionfilter` that chooses as the query does; or, where there is none, the reason. */
function versionFilterFor(filter: Filter): Mapping | string {
  const { kind = "stable", prefix, regex, pattern } = filter;
  const strict = filter.strict === "true" || undefined;
  const replaced = filter["replaceall-pattern"];
  const replaceall = replaced ? { pattern: replaced, replacement: filter["replaceall-replacement"] ?? "" } : undefined;

  if (kind.startsWith("regex/")) {
    if (prefix) return "A manifest has no prefix: make it a part of the regular expression.";
    return { kind, regex, pattern, strict, replaceall, output: kind === "regex/semver" ? "tag" : undefined };
  }
  if (!prefix && !regex) return { kind, pattern, strict, replaceall };
  if (prefix && regex) return "A manifest has no prefix: make it a part of the regular expression.";
  if (regex && ONLY_JAVASCRIPT.test(regex.replaceAll("\\\\", ""))) {
    return "Manifests use Go's regular expressions, which have no look-arounds or back-references.";
  }

  const scope = regex ?? `^${literal(prefix ?? "")}`;
  if (kind === "stable") return { kind, regex: scope };
  if (kind === "latest" && !pattern) return { kind: "regex", pattern: scope };
  if (prefix && (kind === "semver" || kind === "time")) {
    // The version may begin inside the prefix, as in `cli/v1.`, and a date's layout may spell the prefix out.
    const stem = prefix.replace(/v?[\d.]*$/, "");
    const start = kind === "time" && pattern?.startsWith(stem) ? 0 : stem.length;
    const capture = `^${literal(prefix.slice(0, start))}(${literal(prefix.slice(start))}.*)$`;
    if (kind === "time") return { kind: "regex/time", regex: capture, pattern };
    return { kind: "regex/semver", regex: capture, pattern: pattern ?? "*", strict, output: "tag" };
  }
  return `A manifest cannot narrow this rule by ${prefix ? "a prefix" : "a regular expression"}. Choose a rule that has a pattern of its own.`;
}
