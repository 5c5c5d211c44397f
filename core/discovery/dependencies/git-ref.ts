/** Turns a tag or branch of a git repository into the sources that follow it. */
import { type Dependency, type Finding, type Update, VERSION } from "../crawler.ts";
import { editOf, hasVariable, IS_ESCAPED, IS_VARIABLE, type Located } from "../parsing/located.ts";
import { tagForm } from "./tag-form.ts";

export const isCommit = (ref: string) => /^([\da-f]{40}|[\da-f]{64})$/.test(ref);

/** `owner/repo` on GitHub, and `host/path` elsewhere. */
export function repositoryName(url: string): string {
  const path = url.replace(/^[\w+]+:\/\//, "").replace(/^[^/]*@/, "");
  return path.replace(/^github\.com[:/]/, "").replace(/(\.git)?\/*$/, "");
}

/** `source` is absent when the ref is no version; `digest` gives the commit of `VERSION`. */
export function refSources(
  spec: { url: string; token?: string; app?: object },
  ref: string,
  form = tagForm(ref),
): Pick<Update, "source" | "digest"> {
  return {
    ...(form && { source: { kind: "gitref", spec: { ...spec, ref }, versionfilter: form.filter } }),
    digest: { kind: "gitref", spec: { ...spec, ref: VERSION, key: "hash" } },
  };
}

/** For a ref that is written by its name. */
export function gitRefDependency(url: string, ref: Located, title: string, matchers?: Finding["matchers"]): Dependency {
  const finding = { name: repositoryName(url), current: ref.text, offset: ref.offset, matchers };
  if (hasVariable(url + ref.text)) return { ...finding, skipped: IS_VARIABLE };
  if (ref.escaped) return { ...finding, skipped: IS_ESCAPED };
  const { source } = refSources({ url }, ref.text);
  if (!source) return { ...finding, skipped: `"${ref.text}" is no version` };
  return { ...finding, title, source, edits: [editOf(ref)] };
}
