import type { Command } from "commander";
import { examples } from "./options.ts";

export function register(program: Command): void {
  program
    .command("serve")
    .description("run the service on this machine, with its embedded store")
    .option("-p, --port <number>", "the port; 0 takes a free one (default: PORT, else 3000)")
    .option("--host <address>", "the address to listen on", "127.0.0.1")
    .addHelpText(
      "after",
      `\nData is kept in BUMPLINE_DATA, by default .bumpline in this folder.\n${examples("serve --port 8080")}`,
    )
    .action(async (options: { port?: string; host: string }) => {
      await (await import("../../local/server.ts")).serveUntilStopped(options, process.env);
    });
}
