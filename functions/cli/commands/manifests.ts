import { type Command, InvalidArgumentError, Option } from "commander";
import { invalid } from "../../../core/base/errors.ts";
import type { RunFlags } from "../run.ts";
import type { ValidateFlags } from "../validate.ts";
import { examples, repeated } from "./options.ts";

/** Updatecli's flags that are accepted and have no effect here. */
const IGNORED = [
  "clean",
  "experimental",
  "unique-tmp-dir",
  "disable-version-check",
  "disable-udash-report",
  "disable-tls",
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

function withInputs(command: Command): Command {
  command
    .option(
      "-c, --config <path>",
      "a manifest or a folder of them; repeatable (default: updatecli.yaml, updatecli.d)",
      repeated,
    )
    .option("-v, --values <file>", "a values file for templates; repeatable", repeated)
    .option("-i, --values-inline <yaml>", "values as YAML or JSON text; repeatable", repeated)
    .option("--json", "print the result as JSON, and nothing else")
    .addOption(booleanFlag("debug", "print whole logs and values"));
  for (const name of IGNORED) command.addOption(booleanFlag(name).hideHelp());
  for (const [flags, reason] of Object.entries(REFUSED)) {
    const option = new Option(flags).hideHelp();
    command.addOption(option).on(`option:${option.name()}`, () => command.error(`error: ${option.long}: ${reason}`));
  }
  return command;
}

function runCommand(parent: Command, mode: "diff" | "apply"): Command {
  return withInputs(parent.command(mode))
    .option("--pipeline-ids <ids>", "run only these pipelines; a comma list", commaList)
    .option("--labels <labels>", "run only pipelines that have all of these, as key:value or key", commaList)
    .addOption(booleanFlag("disable-changelog", "leave release notes out of pull requests"))
    .allowExcessArguments()
    .action(async (flags: RunFlags, { args: [extra] }: Command) => {
      if (extra !== undefined) {
        throw invalid(
          `unexpected argument "${extra}": name manifests with --config; published policies are not supported`,
        );
      }
      process.exitCode = await (await import("../run.ts")).runManifests(mode, flags);
    });
}

export function registerRuns(parent: Command): void {
  runCommand(parent, "diff")
    .description("show what the manifests would change, and write nothing")
    .option("--exit-code", "exit with 2 when something would change")
    .addHelpText("after", examples("diff", "diff -c updatecli.d -v values.yaml", "diff --exit-code --json"));
  runCommand(parent, "apply")
    .description("update files, commit, push and open pull requests")
    .addOption(booleanFlag("commit", "commit changes of targets that have an scm").default(true))
    .addOption(booleanFlag("push", "push those commits and open pull requests").default(true))
    .addOption(booleanFlag("existing-only", "publish only to working branches that already exist"))
    .addOption(booleanFlag("clean-git-branches", "delete working branches that hold nothing beyond their base"))
    .addHelpText("after", examples("apply", "apply -c updatecli.d -v values.yaml", "apply --push=false"));
}

export function registerCompose(parent: Command): void {
  parent
    .command("compose", { hidden: true })
    .allowUnknownOption()
    .allowExcessArguments()
    .action(async () => {
      throw invalid((await import("../../../core/manifest/unsupported.ts")).NO_COMPOSE);
    });
}

export function registerValidate(parent: Command): void {
  withInputs(parent.command("validate"))
    .description("check manifests, with no network and no command run")
    .addOption(booleanFlag("strict", "fail on warnings too"))
    .addHelpText("after", examples("validate", "validate -c updatecli.d -v values.yaml --strict"))
    .action(async (flags: ValidateFlags) => {
      process.exitCode = await (await import("../validate.ts")).validateManifests(flags);
    });
}
