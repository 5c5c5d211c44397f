import type { Command } from "commander";
import type { DependencyFlags } from "../dependencies.ts";
import { examples } from "./options.ts";

function listCommand(program: Command, name: "discover" | "outdated"): Command {
  return program
    .command(name)
    .option("--crawlers <names>", "use only these crawlers; a comma list", (list) => list.split(",").filter(Boolean))
    .option("--json", "print every dependency as JSON, and nothing else")
    .action(async (flags: DependencyFlags) => {
      process.exitCode = await (await import("../dependencies.ts"))[name](flags);
    });
}

export function register(program: Command): void {
  listCommand(program, "outdated")
    .description("list the dependencies in this folder that have a newer version")
    .option("--all", "also list those that are up to date")
    .option("--exit-code", "exit with 2 when something is behind")
    .addHelpText("after", examples("outdated", "outdated --crawlers dockerfile,github/action", "outdated --exit-code"));
  listCommand(program, "discover")
    .description("list the dependencies in this folder, with no network")
    .addHelpText("after", examples("discover", "discover --json"));
}
