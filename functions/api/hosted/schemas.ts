/** The replies, for /openapi.json and for the types of the service and its client. */
import * as z from "zod";
import { dependency, STATES } from "../../../core/hosted/overview/dependencies.ts";

const time = z.iso.datetime();
const text = z.string().nullable();
const result = z.enum(["success", "changed", "failed", "skipped"]);
const mode = z.enum(["diff", "apply"]);
const next = text.describe("Send this as `after` to get the next page; null on the last.");

export const runSummary = z.object({
  id: z.string(),
  pipeline: z.string(),
  status: z.enum(["queued", "running", "finished"]),
  result: result.nullable().describe("Null until the run has finished."),
  error: text.describe("Why the run as a whole broke off."),
  trigger: z.enum(["manual", "schedule", "webhook", "watch"]),
  mode,
  createdAt: time,
  startedAt: time.nullable(),
  finishedAt: time.nullable(),
  expiresAt: time,
});

const step = z.object({
  type: z.enum(["source", "condition", "target"]),
  id: z.string(),
  kind: z.string(),
  name: z.string(),
  result,
  value: text,
  error: text,
  changes: z.array(z.object({ file: z.string(), diff: z.string() })),
  message: text,
  warnings: z.array(z.string()),
  log: text,
  dependsOn: z.array(z.string()),
  pending: z.literal(true).optional().describe("Set on a step that has not run; its result reads skipped."),
});

const publication = z.object({
  repository: z.string().optional(),
  branch: z.string().optional(),
  commit: z.string().optional(),
  result: z.enum(["published", "unchanged", "withheld", "failed"]),
  pullRequest: z
    .object({
      number: z.number(),
      url: z.string(),
      state: z.enum(["created", "updated", "unchanged", "closed", "merged"]),
    })
    .optional(),
  notes: z.array(z.string()),
  error: z.string().optional(),
});

export const runDetail = runSummary.extend({
  pipelines: z
    .array(
      z.object({
        id: z.string(),
        name: z.string(),
        file: z.string(),
        result,
        error: text,
        steps: z.array(step),
        publications: z.array(publication),
      }),
    )
    .describe("The report, as `bumpline apply --json` prints it: one entry for each manifest."),
  truncated: z.boolean().describe("Whether long texts were cut to fit the report in one reply."),
});

const intervalSeconds = z
  .number()
  .describe("How often each upstream is asked: the configured interval, or longer when a round takes longer.");

const watchStatus = z.object({
  sources: z.number().describe("How many distinct sources are watched."),
  omitted: z.number().describe("How many more are past the limit, and not watched."),
  checkedAt: time.nullable().describe("When the watcher's last round began."),
  intervalSeconds: intervalSeconds.nullable(),
  problems: z.array(
    z.object({
      upstream: z.string(),
      error: z.string(),
      failures: z.number().describe("How many times in a row."),
      retryAt: time.nullable().describe("When it is next asked; null for the next round."),
    }),
  ),
});

const pipelineSummary = z.object({
  id: z.string(),
  mode,
  repository: text,
  branch: text,
  schedule: text,
  timezone: text,
  nextRunAt: time.nullable(),
  secrets: z.array(z.string()).describe("Names only."),
  watches: z.array(z.string()).describe("The repositories whose webhook starts a run."),
  // With defaults, so that the command can still talk to a service that has no watcher.
  watch: z.boolean().default(false).describe("Whether a changed answer of a source starts a run."),
  watcher: watchStatus.nullable().default(null).describe("Null unless `watch` is set."),
  createdAt: time,
  updatedAt: time,
  lastRun: runSummary.nullable().describe("The run that finished last."),
  currentRun: runSummary.nullable(),
  queuedRun: runSummary.nullable(),
});

const sources = z.array(z.union([z.string(), z.object({ path: z.string(), content: z.string() })]));
const warning = z.object({
  file: z.string(),
  line: z.number().optional(),
  severity: z.enum(["error", "warning"]),
  message: z.string(),
});

export const pipelineDetail = pipelineSummary.extend({
  manifests: sources,
  values: sources,
  compose: z.string().optional(),
});
export const savedPipeline = pipelineSummary.extend({ warnings: z.array(warning) });
export const pipelineList = z.object({ pipelines: z.array(pipelineSummary), next });
export const overview = z.object({
  pipelines: z.number(),
  counts: z.record(z.enum(STATES), z.number()).describe("How many rows match `search`, for each state."),
  rows: z.array(
    dependency.extend({
      pipeline: z.string(),
      run: text.describe("The id of the run that found this."),
      checkedAt: time.nullable(),
    }),
  ),
  next,
  watcher: z
    .object({ checkedAt: time, intervalSeconds, pipelines: z.number(), upstreams: z.number() })
    .nullable()
    .describe("The watcher's last round; null while no pipeline watches."),
});
export const runList = z.object({ runs: z.array(runSummary), next });
export const webhookReply = z.object({
  repository: text.describe("The repository whose cache was refreshed; null when the event was ignored."),
  runs: z.array(z.string()).describe("The runs that serve this event."),
});
export const refusal = z.object({
  title: z.string(),
  status: z.number(),
  detail: z.string(),
  problems: z.array(warning).optional(),
});

export type Overview = z.infer<typeof overview>;
export type RunSummary = z.infer<typeof runSummary>;
export type RunDetail = z.infer<typeof runDetail>;
export type PipelineSummary = z.infer<typeof pipelineSummary>;
