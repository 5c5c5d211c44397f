import { answerPath, badgePath, type Question } from "./question.ts";
import { versionFilterFor } from "./version-filter.ts";
import { type Mapping, yamlLines } from "./yaml.ts";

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
  return {
    text: `[![Latest ${noun}](${service}${badgePath(question)})](${server}/${question.repository}/${list})`,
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

export function manifestSnippet(question: Question, { server }: Places): Snippet {
  const versionfilter = versionFilterFor(question.filter);
  if (typeof versionfilter === "string") return { note: versionfilter };
  if (question.filter["min-age"] && !question.filter.type) {
    return { note: "A manifest can hold back releases by their age, but not tags. Choose from releases instead." };
  }
  return {
    text: yamlLines({ sources: { latest: sourceFor(question, versionfilter, server) } }).join("\n"),
    note: question.filter.kind
      ? "Add a target, and bumpline apply keeps that file in step with the answer."
      : "Manifests lack find-latest-tag's order. This takes the latest stable version, which may be another tag.",
  };
}

function sourceFor({ repository, filter }: Question, versionfilter: Mapping, server: string): Mapping {
  if (!filter.type) {
    // Listing the names is quick, but only a clone has their dates.
    const needsDates = versionfilter.kind === "latest" || versionfilter.kind === "regex";
    const lsremote = needsDates ? undefined : true;
    return { kind: "gittag", spec: { url: `${server}/${repository}.git`, lsremote, versionfilter } };
  }
  const [owner, name] = repository.split("/");
  const age = filter["min-age"] ? { minimum: filter["min-age"] } : undefined;
  const url = server === "https://github.com" ? undefined : server;
  const typefilter = Object.fromEntries(filter.type.split(",").map((type) => [type.trim().toLowerCase(), true]));
  return { kind: "githubrelease", spec: { url, owner, repository: name, typefilter, versionfilter, age } };
}
