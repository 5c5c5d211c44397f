import { Command } from "commander";
import project from "../../package.json" with { type: "json" };
import * as dependencies from "./commands/dependencies.ts";
import * as hosted from "./commands/hosted.ts";
import * as init from "./commands/init.ts";
import * as latest from "./commands/latest.ts";
import * as manifests from "./commands/manifests.ts";
import { examples } from "./commands/options.ts";
import * as serve from "./commands/serve.ts";
import { printLine, stderr, stdout } from "./render/output.ts";

const group = (program: Command, name: string, description: string, ...lines: string[]) =>
  program
    .command(name)
    .description(description)
    .addHelpText("after", examples(...lines));

/** The commands that each function declares, in the order of the help. */
const DECLARATIONS: [names: string[], declare: (program: Command) => void][] = [
  [["latest"], latest.register],
  [["discover", "outdated"], dependencies.register],
  [["init"], init.register],
  [["diff"], manifests.registerDiff],
  [["apply"], manifests.registerApply],
  [["validate"], manifests.registerValidate],
  [["serve"], serve.register],
  [["pipeline"], registerPipeline],
  [["compose"], registerCompose],
  [["manifest"], registerManifest],
];

/** Declaring every command takes milliseconds, so when `command` names one, the others are left out. */
export function createProgram(command = ""): Command {
  const program = new Command("bumpline")
    .description("Tells you the latest version of a repository, and keeps your files in step with it.")
    .version(project.version)
    .configureOutput({ writeOut: stdout.write, writeErr: stderr.write })
    .enablePositionalOptions()
    .showHelpAfterError("(add --help for usage)")
    .addHelpText(
      "after",
      examples("outdated", "latest helm/helm --kind stable", "diff -c updatecli.d -v values.yaml", "serve"),
    );
  const named = DECLARATIONS.filter(([names]) => names.includes(command));
  for (const [, declare] of named.length > 0 ? named : DECLARATIONS) declare(program);
  // Updatecli's own spelling.
  program.command("version", { hidden: true }).action(() => printLine(project.version));
  return program;
}

function registerPipeline(program: Command): void {
  const description = "manage pipelines on a service, or run manifests here";
  const pipeline = group(program, "pipeline", description, "pipeline list", "pipeline diff -c updatecli.d");
  hosted.register(pipeline);
  manifests.registerDiff(pipeline);
  manifests.registerApply(pipeline);
}

function registerCompose(program: Command): void {
  const description = "run the policies and manifests that a compose file lists";
  manifests.registerCompose(group(program, "compose", description, "compose diff", "compose apply"));
}

function registerManifest(program: Command): void {
  const manifest = group(program, "manifest", "show or check manifests", "manifest show");
  manifests.registerShow(manifest);
  manifests.registerValidate(manifest);
}

const FLAGS_WITH_VALUE = new Set([
  "-c",
  "--config",
  "-v",
  "--values",
  "-i",
  "--values-inline",
  "-f",
  "--file",
  "--secrets",
  "--pipeline-ids",
  "--labels",
]);
const GROUPS = new Set(["pipeline", "manifest", "compose"]);

/** Go reads `-c=a.yaml` as `-c a.yaml`, where Commander would keep the sign. */
function splitShortFlag(argument: string): string[] {
  return /^(-[cvif])=(.+)$/s.exec(argument)?.slice(1) ?? [argument];
}

/** Updatecli takes flags before the command too, as in `--config=a.yaml diff`. */
export function withFlagsLast(args: readonly string[]): string[] {
  const [words, flags, rest]: [string[], string[], string[]] = [[], [], args.flatMap(splitShortFlag)];
  while (rest[0] !== undefined && words.every((word) => GROUPS.has(word))) {
    if (rest[0].startsWith("-")) flags.push(...rest.splice(0, FLAGS_WITH_VALUE.has(rest[0]) ? 2 : 1));
    else words.push(...rest.splice(0, 1));
  }
  return [...words, ...flags, ...rest];
}
