import type { Command } from "commander";
import type { InitFlags } from "../init/index.ts";
import { examples, wholeNumber } from "./options.ts";

export function register(program: Command): void {
  program
    .command("init")
    .description("write a first manifest: for every dependency in this folder, or for one file and one repository")
    .argument("[repository]", "OWNER/REPO on GitHub, any git URL, or the path of a local repository")
    .argument("[file]", "the file that holds the version: YAML, JSON, a Dockerfile or any text")
    .option("--key <key>", "where the version is: a key's path, a variable's name, or an image in FROM")
    .option("--line <number>", "where the version is, by its line", wholeNumber)
    .option(
      "-o, --output <file>",
      "the manifest to create (default: updatecli.d/dependencies.yaml or updatecli.d/REPO.yaml)",
    )
    .addHelpText(
      "after",
      examples(
        "init",
        "init helm/helm values.yaml",
        "init helm/helm values.yaml --key image.tag",
        "init helm/helm Dockerfile --key HELM_VERSION -o updatecli.d/helm-image.yaml",
        "init https://gitlab.com/gitlab-org/cli.git install.sh --line 4",
      ),
    )
    .action(async (repository: string | undefined, file: string | undefined, flags: InitFlags, command: Command) => {
      if (repository === undefined && flags.key === undefined && flags.line === undefined) {
        return (await import("../init/autodiscovery.ts")).initAutodiscovery(flags.output, process.env);
      }
      if (repository === undefined || file === undefined) {
        return command.error(`error: missing required argument '${repository === undefined ? "repository" : "file"}'`);
      }
      await (await import("../init/index.ts")).init(repository, file, flags, process.env);
    });
}
