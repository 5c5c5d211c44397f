import type { Command } from "commander";
import { type Parameter, QUERY_PARAMETERS } from "../../../core/lookup/parameters.ts";
import { examples } from "./options.ts";

const camelCase = (name: string) => name.replace(/-(.)/g, (_dash, letter: string) => letter.toUpperCase());
const sentence = ({ description, values }: Parameter) =>
  `${description.replace(/^./, (first) => first.toLowerCase()).replace(/\.$/, "")}${values ? ` (${values.join(", ")})` : ""}`;
const joined = (value: string, earlier: string | undefined) => (earlier ? `${earlier},${value}` : value);

export function register(program: Command): void {
  const command = program
    .command("latest")
    .description("print the latest tag of a repository")
    .usage("[options] <repository>")
    .argument("[repository]", "OWNER/REPO on GitHub, any git URL, or the path of a local repository");
  const parameters: [string, Parameter][] = Object.entries(QUERY_PARAMETERS);
  for (const [name, parameter] of parameters) {
    const flag = `--${name} ${parameter.type === "boolean" ? "[true|false]" : "<value>"}`;
    if (parameter.type === "list") command.option(flag, sentence(parameter), joined);
    else command.option(flag, sentence(parameter));
  }
  command
    .option("--json", "print the whole answer as JSON")
    .option("--format <json|text>", "json is the same as --json")
    .option("--explain", "also show the runners-up, and why other tags were left out")
    .addHelpText(
      "after",
      examples(
        "latest helm/helm --kind stable",
        "latest helm/helm --kind semver --pattern '~3.19'",
        "latest https://gitlab.com/gitlab-org/cli.git --prefix v",
        "latest . --json",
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
