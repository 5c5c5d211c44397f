/** What a user sends to register a pipeline. */

import * as z from "zod";
import { BumplineError } from "../base/errors.ts";
import { isRefName } from "../clients/git/ref-name.ts";
import type { Problem } from "../model/pipeline.ts";
import { NOTIFY_URL } from "./store/keys.ts";
import type { Definition, Source } from "./store/pipelines.ts";

/** The most that an SSM parameter of the free tier holds. */
const MAX_SECRET_BYTES = 4096;
export const MAX_SECRETS = 50;
export const SECRET_NAME = /^(?!__proto__$)[A-Za-z_]\w{0,127}$/;
const MAX_FILES = 1000;

/** It is also the name of an EventBridge schedule. */
export const pipelineId = z
  .string()
  .regex(
    /^[A-Za-z0-9][\w.-]{0,63}$/,
    "must be 1 to 64 letters, digits, dots, dashes or underscores, and start with a letter or digit",
  );

const path = z
  .string()
  .regex(/^\P{Cc}{1,500}$/u, 'must be a path on one line; to upload a file, send { "path", "content" }');
const upload = z.strictObject({ path, content: z.string() });
const sources = z
  .array(z.union([path, upload], 'must be a path in the home repository, or { "path", "content" }'))
  .max(MAX_FILES);

const secretValue = z
  .string()
  .min(1, "must not be empty; null removes a secret")
  .refine((value) => Buffer.byteLength(value) <= MAX_SECRET_BYTES, `must not be over ${MAX_SECRET_BYTES} bytes`)
  .refine((value) => !value.includes("\0"), "must not hold a NUL character");

const fields = z.strictObject({
  manifests: z
    .union(
      [sources, z.record(path, z.string())],
      'must be a list of paths and { "path", "content" }, or a map from path to content',
    )
    .nullish()
    .describe(
      "Uploads, and paths that are read from the home repository at each run. Default: its updatecli.yaml and updatecli.d.",
    ),
  values: z
    .union(
      [sources, z.record(z.string(), z.unknown())],
      "must be a list like manifests, or the values themselves as an object",
    )
    .nullish()
    .describe("Values files, weakest first, in the same forms as manifests; or the values themselves."),
  compose: path
    .nullish()
    .describe("The path of a compose file: among the uploads in manifests, or without any, in the home repository."),
  repository: z
    .string()
    .regex(/^[\w-][\w.-]{0,99}\/(?!\.\.?$)[\w.-]{1,100}$/, "must be owner/name")
    .nullish()
    .describe("The home repository, as owner/name. It stands in for the current folder."),
  branch: z
    .string()
    .max(255)
    .refine(isRefName, "is not a branch name")
    .nullish()
    .describe("The home repository's branch. Default: its default branch."),
  mode: z
    .enum(["diff", "apply"])
    .default("diff")
    .describe("diff only reports; apply also commits and opens pull requests."),
  secrets: z
    .record(z.string(), secretValue.nullable())
    .nullish()
    .describe(
      "Write-only variables for requiredEnv, env and environments. One that is left out is kept; null removes it.",
    ),
  schedule: z.string().max(1000).nullish().describe("rate(…) or cron(…), in EventBridge Scheduler's syntax."),
  watch: z
    .boolean()
    .nullish()
    .describe("Runs the pipeline when a source's answer changes, as when its upstream releases. Default: false."),
  timezone: z.string().max(50).nullish().describe("The IANA time zone of a cron schedule. Default: UTC."),
});

export type PipelineInput = z.infer<typeof fields>;

export const pipelineInput = fields.superRefine((input, context) => {
  const refuse = (path: string[], message: string) => context.addIssue({ code: "custom", path, message });
  for (const name of Object.keys(input.secrets ?? {})) {
    if (!SECRET_NAME.test(name)) refuse(["secrets", name], "a name must be letters, digits and underscores");
  }
  const notifyUrl = input.secrets?.[NOTIFY_URL]?.trim();
  if (notifyUrl && !(URL.canParse(notifyUrl) && /^https?:/i.test(notifyUrl))) {
    refuse(["secrets", NOTIFY_URL], "must be an http(s) URL");
  }
  if (input.timezone && !input.schedule) refuse(["timezone"], "needs a schedule");
  if (input.branch && !input.repository) refuse(["branch"], "needs a repository");
  const definition = definitionOf(input);
  if (definition.manifests.length === 0 && !input.repository)
    refuse(["manifests"], "send some, or name a repository that has them");
  if (definition.manifests.length > MAX_FILES) refuse(["manifests"], `must not be more than ${MAX_FILES}`);
  for (const [field, list] of Object.entries<Source[]>({
    manifests: definition.manifests,
    values: definition.values,
  })) {
    const named = list.find((source) => typeof source === "string");
    if (named !== undefined && !input.repository) {
      refuse([field], `"${named}" is a path, which needs a repository; to upload a file, send { "path", "content" }`);
    }
  }
  if (input.compose && definition.manifests.some((source) => typeof source === "string")) {
    refuse(["manifests"], "takes only uploads beside a compose file; name the repository's manifests in that file");
  }
  const uploaded = new Set<string>();
  for (const source of definition.manifests) {
    if (typeof source === "string") continue;
    if (uploaded.has(source.path)) refuse(["manifests"], `${source.path} is uploaded twice`);
    uploaded.add(source.path);
  }
});

export function definitionOf({ manifests, values, compose }: PipelineInput): Definition {
  const uploads = (files: object) =>
    Object.entries(files).map(([path, content]) => ({ path, content: String(content) }));
  const areFiles = (given: object) =>
    Object.entries(given).every(([key, value]) => /\.(ya?ml|json)$/i.test(key) && typeof value === "string");
  const valueFiles = (given: object) => uploads(areFiles(given) ? given : { "values.json": JSON.stringify(given) });
  return {
    manifests: Array.isArray(manifests) ? manifests : uploads(manifests ?? {}),
    values: Array.isArray(values) ? values : valueFiles(values ?? {}),
    ...(compose && { compose }),
  };
}

/** A push that was refused for what its manifests hold. */
export class ManifestError extends BumplineError {
  readonly problems: Problem[];

  constructor(problems: Problem[]) {
    const errors = problems.filter(({ severity }) => severity === "error");
    const shown = errors.slice(0, 3).map(({ file, line, message }) => `${line ? `${file}:${line}` : file}: ${message}`);
    const others = errors.length > shown.length ? [`and ${errors.length - shown.length} more`] : [];
    super("invalid", `the manifests are not valid: ${[...shown, ...others].join("; ")}`);
    this.problems = problems;
  }
}
