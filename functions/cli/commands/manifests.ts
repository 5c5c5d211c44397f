import { type Command, InvalidArgumentError, Option } from "commander";
import { invalid } from "../../../core/base/errors.ts";
import type { RunFlags } from "../run.ts";
import type { ShowFlags } from "../show.ts";
import type { ValidateFlags } from "../validate.ts";
import { examples, repeated } from "./options.ts";

/** Updatecli's flags that are accepted and have no effect here. */
const IGNORED = [
  "clean",
  "experimental",
  "unique-tmp-dir",
  "disable-version-check",
  "disable-udash-report",
  "validate-schema",
];

/** Updatecli's flags that ask for something Bumpline does not do. */
const REFUSED = {
  "--secrets <file>": "SOPS files are not supported; decrypt the file first and pass it with --values",
  "--reportAPI <url>": "reports are not sent to Udash; use --json",
  "--export-report-to-yaml": "reports are not written as YAML; use --json",
  "--disable-templating": "manifests are always rendered before they are checked",
};

const commaList = (value: string, earlier: string[] = []) => [...earlier, ...value.split(",").filter(Boolean)];

/** A flag as Go programs read it: `--push`, `--push=true` or `--push=false`. */
function booleanFlag(name: string, description = ""): Option {
  return new Option(`--${name} [boolean]`, description).argParser((value) => {
    if (!/^(1|0|t|f|true|false)$/i.test(value)) throw new InvalidArgumentError("Use true or false.");
    return /^[1t]/i.test(value);
  });
}

function withFiles(command: Command): Command {
  return command
    .option(
      "-c, --config <path>",
      "a manifest or a folder of them; repeatable (default: updatecli.yaml, updatecli.d)",
      repeated,
    )
    .option("-v, --values <file>", "a values file for templates; repeatable", repeated)
    .option("-i, --values-inline <yaml>", "values as YAML or JSON text; repeatable", repeated);
}

function withCommonFlags(command: Command): Command {
  command
    .option("--json", "print the result as JSON, and nothing else")
    .addOption(booleanFlag("debug", "print whole logs and values"));
  for (const name of IGNORED) command.addOption(booleanFlag(name).hideHelp());
  for (const [flags, reason] of Object.entries(REFUSED)) {
    const option = new Option(flags).hideHelp();
    command.addOption(option).on(`option:${option.name()}`, () => command.error(`error: ${option.long}: ${reason}`));
  }
  return command.addOption(booleanFlag("disable-tls", "pull policies over plain HTTP"));
}

type Handler = (flags: RunFlags & ShowFlags) => Promise<number>;

/** Declares where a command's manifests come from, and hands them to `handle` with its other flags. */
type Inputs = (command: Command, handle: Handler) => Command;

const fromFiles: Inputs = (command, handle) =>
  withFiles(command)
    .argument("[policy...]", "a published policy, such as ghcr.io/owner/policy:1.0.0")
    .action(async (policies: string[], flags: RunFlags) => {
      const path = policies.find((name) => /^[./]|^[^/]*$|\.(ya?ml|tpl|json)$|^updatecli\.d\//.test(name));
      if (path !== undefined) throw invalid(`unexpected argument "${path}": name manifests with --config`);
      process.exitCode = await handle({ ...flags, policies });
    });

const fromCompose: Inputs = (command, handle) =>
  command
    .option("-f, --file <path>", "the compose file (default: updatecli-compose.yaml)")
    .option("--only-policy-ids <ids>", "take only the policies with these ids; a comma list", commaList)
    .option("--ignored-policy-ids <ids>", "leave out the policies with these ids; a comma list", commaList)
    .action(
      async ({ file, onlyPolicyIds, ignoredPolicyIds, ...flags }: RunFlags & NonNullable<RunFlags["compose"]>) => {
        process.exitCode = await handle({ ...flags, compose: { file, onlyPolicyIds, ignoredPolicyIds } });
      },
    );

function pipelinesCommand(parent: Command, name: string, inputs: Inputs, handle: Handler): Command {
  return withCommonFlags(inputs(parent.command(name), handle))
    .option("--pipeline-ids <ids>", "take only these pipelines; a comma list", commaList)
    .option("--labels <labels>", "take only pipelines that have all of these, as key:value or key", commaList);
}

function runCommand(parent: Command, mode: "diff" | "apply", inputs: Inputs): Command {
  return pipelinesCommand(parent, mode, inputs, async (flags) =>
    (await import("../run.ts")).runManifests(mode, flags),
  ).addOption(booleanFlag("disable-changelog", "leave release notes out of pull requests"));
}

function diffCommand(parent: Command, inputs: Inputs): Command {
  return runCommand(parent, "diff", inputs)
    .description("show what the manifests would change, and write nothing")
    .option("--exit-code", "exit with 2 when something would change");
}

function applyCommand(parent: Command, inputs: Inputs): Command {
  return runCommand(parent, "apply", inputs)
    .description("update files, commit, push and open pull requests")
    .addOption(booleanFlag("commit", "commit changes of targets that have an scm").default(true))
    .addOption(booleanFlag("push", "push those commits and open pull requests").default(true))
    .addOption(booleanFlag("existing-only", "publish only to working branches that already exist"))
    .addOption(booleanFlag("clean-git-branches", "delete working branches that hold nothing beyond their base"));
}

function showCommand(parent: Command, inputs: Inputs): Command {
  return pipelinesCommand(parent, "show", inputs, async (flags) => (await import("../show.ts")).showManifests(flags))
    .description("print the manifests as they would run, generated ones too, with secrets masked")
    .addOption(booleanFlag("disable-prepare", "run no crawler, and so read no repository"))
    .addOption(booleanFlag("graph", "print the order of the steps as a graph"))
    .addOption(
      new Option("--graph-flavor <language>", "the graph's language").choices(["dot", "mermaid"]).default("dot"),
    );
}

export function registerDiff(parent: Command): void {
  const lines = examples("diff", "diff -c updatecli.d -v values.yaml", "diff --exit-code --json");
  diffCommand(parent, fromFiles).addHelpText("after", lines);
}

export function registerApply(parent: Command): void {
  const lines = examples("apply", "apply -c updatecli.d -v values.yaml", "apply --push=false");
  applyCommand(parent, fromFiles).addHelpText("after", lines);
}

export function registerCompose(compose: Command): void {
  const [diff, apply] = [diffCommand(compose, fromCompose), applyCommand(compose, fromCompose)];
  diff.addHelpText("after", examples("compose diff", "compose diff --only-policy-ids images"));
  apply.addHelpText("after", examples("compose apply", "compose apply -f ci/updatecli-compose.yaml"));
  showCommand(compose, fromCompose).addHelpText("after", examples("compose show"));
}

export function registerShow(parent: Command): void {
  showCommand(parent, fromFiles).addHelpText(
    "after",
    examples("manifest show", "manifest show -c updatecli.d --graph"),
  );
}

export function registerValidate(parent: Command): void {
  withCommonFlags(withFiles(parent.command("validate")))
    .description("check manifests, with no network and no command run")
    .addOption(booleanFlag("strict", "fail on warnings too"))
    .addHelpText("after", examples("validate", "validate -c updatecli.d -v values.yaml --strict"))
    .action(async (flags: ValidateFlags) => {
      process.exitCode = await (await import("../validate.ts")).validateManifests(flags);
    });
}
