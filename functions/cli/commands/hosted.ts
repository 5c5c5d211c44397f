import { type Command, Option } from "commander";
import type { PushFlags } from "../hosted/push.ts";
import type { RunFlags } from "../hosted/run.ts";
import { examples, repeated, wholeNumber } from "./options.ts";

const SERVICE =
  "\nThe service is BUMPLINE_URL, with the key BUMPLINE_API_KEY. Default: the one that `bumpline serve` runs here.";

export function register(pipeline: Command): void {
  const command = (usage: string, description: string, ...lines: string[]) =>
    pipeline
      .command(usage)
      .description(description)
      .option("--json", "print the result as JSON, and nothing else")
      .addHelpText("after", `${SERVICE}\n${examples(...lines)}`);

  command(
    "push <id>",
    "create or replace a pipeline on the service",
    "pipeline push tools -c updatecli.d --mode apply --secret GITHUB_TOKEN --watch",
    'pipeline push site --repository acme/site --schedule "cron(0 6 ? * MON *)" --timezone Europe/Berlin',
  )
    .option(
      "-c, --config <path>",
      "upload a manifest or a folder of them; repeatable (default: updatecli.yaml, updatecli.d)",
      repeated,
    )
    .option("-f, --file <path>", "upload a compose file, with the files that it names")
    .option("-v, --values <file>", "upload a values file; repeatable", repeated)
    .option("-i, --values-inline <yaml>", "values as YAML or JSON text; repeatable", repeated)
    .option(
      "--repository <owner/name>",
      "the home repository; without --config, manifests are read from it at each run",
    )
    .option("--branch <name>", "the home repository's branch (default: its default branch)")
    .option(
      "--repository-config <path>",
      "a manifest, folder or compose file in the home repository; repeatable",
      repeated,
    )
    .option("--repository-values <file>", "a values file in the home repository; repeatable", repeated)
    .addOption(
      new Option("--mode <mode>", "only report changes, or publish them too")
        .choices(["diff", "apply"])
        .default("diff"),
    )
    .option("--watch", "run it whenever a source's answer changes, as when an upstream releases")
    .option("--schedule <expression>", "rate(…) or cron(…), as EventBridge Scheduler reads them")
    .option("--timezone <zone>", "the schedule's IANA time zone (default: UTC)")
    .option("--secret <NAME[=value]>", "set a secret, by default from the variable of that name; repeatable", repeated)
    .option("--remove-secret <NAME>", "remove a secret; the others are kept; repeatable", repeated)
    .action(async (id: string, flags: PushFlags) => (await import("../hosted/push.ts")).push(id, flags));

  command("list", "list the service's pipelines", "pipeline list").action(async (flags: { json?: boolean }) =>
    (await import("../hosted/show.ts")).list(flags),
  );

  command("run <id>", "run a pipeline on the service, follow it, and exit with its result", "pipeline run tools")
    .option("--no-wait", "print the run's id and leave it running")
    .option("--exit-code", "exit with 2 when something changed or would change")
    .option("--debug", "print whole logs and values")
    .action(async (id: string, flags: RunFlags) => {
      process.exitCode = await (await import("../hosted/run.ts")).run(id, flags);
    });

  command("history <id> [run]", "list a pipeline's runs, or show the report of one", "pipeline history tools --limit 5")
    .option("--limit <count>", "how many runs to list, newest first", wholeNumber, 20)
    .option("--debug", "print whole logs and values")
    .action(async (id: string, runId: string | undefined, flags: RunFlags & { limit: number }) => {
      if (runId === undefined) await (await import("../hosted/show.ts")).history(id, flags);
      else await (await import("../hosted/run.ts")).showRun(id, runId, flags);
    });

  command("remove <id>", "remove a pipeline with its schedule and secrets", "pipeline remove tools").action(
    async (id: string, flags: { json?: boolean }) => (await import("../hosted/show.ts")).remove(id, flags),
  );
}
