import type { Command } from "commander";
import { PACKAGE_TYPES, type Parameter, QUERY_PARAMETERS } from "../../../core/lookup/parameters.ts";
import { examples } from "./options.ts";

const camelCase = (name: string) => name.replace(/-(.)/g, (_dash, letter: string) => letter.toUpperCase());
const sentence = ({ description, values }: Parameter) =>
  `${description.replace(/^./, (first) => first.toLowerCase()).replace(/\.$/, "")}${values ? ` (${values.join(", ")})` : ""}`;
const joined = (value: string, earlier: string | undefined) => (earlier ? `${earlier},${value}` : value);

export function register(program: Command): void {
  const command = program
    .command("latest")
    .description("print the latest tag of a repository, or the latest version of a package")
    .usage("[options] <repository>")
    .argument(
      "[repository]",
      `OWNER/REPO on GitHub, any git URL, the path of a local repository, or TYPE:NAME (${PACKAGE_TYPES.join(", ")})`,
    );
  const parameters: [string, Parameter][] = Object.entries(QUERY_PARAMETERS);
  for (const [name, parameter] of parameters) {
    const flag = `--${name} ${parameter.type === "boolean" ? "[true|false]" : "<value>"}`;
    if (parameter.type === "list") command.option(flag, sentence(parameter), joined);
    else command.option(flag, sentence(parameter));
  }
  command
    .option("--json", "print the whole answer as JSON")
    .option(
      "--format <json|text|redirect>",
      "json is the same as --json; redirect prints the URL of the file that --asset matches",
    )
    .option("--explain", "also show the runners-up, and why other tags were left out")
    .addHelpText(
      "after",
      examples(
        "latest helm/helm --kind stable",
        "latest helm/helm --kind semver --pattern '~3.19'",
        "latest https://gitlab.com/gitlab-org/cli.git --prefix v",
        "latest . --json",
        "latest docker:nginx --prefix 1.",
        "latest helm:cert-manager --registry https://charts.jetstack.io",
        "latest cli/cli --asset '*linux_amd64.tar.gz' --format redirect",
      ),
    )
    .action(async (given: string | undefined, options: Record<string, string | boolean | undefined>) => {
      let repository = given;
      const values = new Map<string, string>();
      for (const [name, { type }] of [...parameters, ["format", {}], ["explain", {}]] as typeof parameters) {
        let value = options[camelCase(name)];
        // In `--releases-only helm/helm`, the word after the flag is the repository.
        if (!repository && type === "boolean" && typeof value === "string" && !/^(true|false)$/i.test(value)) {
          [repository, value] = [value, true];
        }
        if (value !== undefined) values.set(name, String(value));
      }
      if (options.json) values.set("format", "json");
      if (!repository) return command.error("error: missing required argument 'repository'");
      await (await import("../latest/print.ts")).printLatest(repository, values, process.env);
    });
}
