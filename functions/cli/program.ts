import { Command } from "commander";
import project from "../../package.json" with { type: "json" };
import * as dependencies from "./commands/dependencies.ts";
import * as hosted from "./commands/hosted.ts";
import * as init from "./commands/init.ts";
import * as latest from "./commands/latest.ts";
import * as manifests from "./commands/manifests.ts";
import { examples } from "./commands/options.ts";
import * as serve from "./commands/serve.ts";

export function createProgram(): Command {
  const program = new Command("bumpline")
    .description("Tells you the latest version of a repository, and keeps your files in step with it.")
    .version(project.version)
    .enablePositionalOptions()
    .showHelpAfterError("(add --help for usage)")
    .addHelpText(
      "after",
      examples("outdated", "latest helm/helm --kind stable", "diff -c updatecli.d -v values.yaml", "serve"),
    );

  latest.register(program);
  dependencies.register(program);
  init.register(program);
  manifests.registerRuns(program);
  manifests.registerValidate(program);
  serve.register(program);

  const pipeline = program
    .command("pipeline")
    .description("manage pipelines on a service, or run manifests here")
    .addHelpText("after", examples("pipeline list", "pipeline diff -c updatecli.d"));
  hosted.register(pipeline);
  manifests.registerRuns(pipeline);

  manifests.registerCompose(
    program
      .command("compose")
      .description("run the policies and manifests that a compose file lists")
      .addHelpText("after", examples("compose diff", "compose apply")),
  );

  const manifest = program
    .command("manifest")
    .description("show or check manifests")
    .addHelpText("after", examples("manifest show"));
  manifests.registerShow(manifest);
  manifests.registerValidate(manifest);

  // Updatecli's own spelling.
  program.command("version", { hidden: true }).action(() => console.log(project.version));
  return program;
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
