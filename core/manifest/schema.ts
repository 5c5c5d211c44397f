/** The keys of a manifest outside any `spec`. The loader and the JSON Schema both come from these. */

import * as z from "zod";
import { flag, text, texts } from "../model/fields.ts";
import { guard } from "../model/guard.ts";
import { transformer } from "../model/transformers.ts";

const ANYTHING = z.unknown().optional();
/** Has a schema of its own, which depends on what else is written. */
const part = (description: string) => ANYTHING.meta({ description, part: true });

export const manifestKeys = z.object({
  name: text("Names the pipeline and its pull request. Default: the file's name in upper case."),
  pipelineid: text("Pipelines with the same one share a branch and a pull request. Default: a hash of the name."),
  id: text("Names this manifest for another's dependson."),
  dependson: texts("The ids of manifests that run before this one."),
  version: text("The lowest Updatecli version that the manifest needs."),
  labels: z.record(z.string(), z.string()).optional().describe("For choosing pipelines with --labels."),
  title: text("Deprecated, and has no effect: use name."),
  scms: part("Repositories, by id."),
  sources: part("Steps that give a value, by id."),
  conditions: part("Steps that must hold before targets run, by id."),
  targets: part("Steps that change something, by id."),
  actions: part("Pull requests, by id."),
  pullrequests: part("Deprecated: use actions."),
  autodiscovery: part("Crawlers that find dependencies and generate a manifest for each."),
  policies: part("Belongs in a compose file."),
});

const source = z.object({
  kind: z.string().min(1).describe("What the step reads or writes."),
  name: text("Shown in reports. A target's name is its commit's title."),
  spec: part("The kind's settings."),
  scmid: text("The scm whose files the step works on."),
  scm: part("Deprecated: an scm written in place, such as {github: {…}}. Use scms and scmid."),
  dependson: texts("Steps that come first, each as [source#|condition#|target#]id[:and|:or]."),
  transformers: z.array(transformer).optional().describe("Change a source's value, or another step's input, in order."),
});

const withInput = source.extend({
  sourceid: text("The source that gives the input. Default: the only source."),
  disablesourceinput: flag("Runs the step with no input."),
});

export const stepKeys = {
  source,
  condition: withInput.extend({ failwhen: flag("Swaps true and false.") }),
  target: withInput.extend({
    disableconditions: flag("Does not wait for every condition."),
    conditionids: texts("Deprecated: use dependson with condition#id, and disableconditions."),
    dependsonchange: flag("Runs only when the targets in dependson changed something."),
    guard: guard.optional().describe("Limits the changes of version that the target may write. Not in Updatecli."),
  }),
};

export type StepKeys = z.infer<typeof stepKeys.condition> & z.infer<typeof stepKeys.target>;

export const autodiscoveryKeys = z.object({
  crawlers: part("The crawlers to run, each with its settings."),
  scmid: text("The scm whose files are searched and updated. Default: the current folder."),
  actionid: text("The action that opens the pull requests."),
  pullrequestid: text("Deprecated: use actionid."),
  groupby: z
    .enum(["all", "individual"])
    .optional()
    .describe("One branch and pull request for all dependencies, or one for each. Default: all."),
});

export const scmKeys = z.object({
  kind: text("github or git."),
  spec: part("The kind's settings."),
  disabled: flag("Leaves the scm out."),
});

export const actionKeys = z.object({
  kind: z.string().min(1).describe("github/pullrequest."),
  scmid: z.string().min(1).describe("The scm whose targets the pull request covers."),
  title: text("The pull request's title. Default: the pipeline's name."),
  disablepipelineurl: flag("Leaves out the link to the CI job."),
  spec: part("The kind's settings."),
});
