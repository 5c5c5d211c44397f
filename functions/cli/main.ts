import { constants } from "node:os";
import { messageOf } from "../../core/base/errors.ts";
import { createProgram, withFlagsLast } from "./program.ts";
import { printError } from "./render/output.ts";

const args = withFlagsLast(process.argv.slice(2));

// Leaving through `exit` lets running commands be killed and checkouts removed. The server handles signals itself.
if (args[0] !== "serve") {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.once(signal, () => process.exit(128 + constants.signals[signal]));
  }
}

createProgram(args[0])
  .parseAsync(args, { from: "user" })
  .catch(async (error) => {
    const { maskerFor } = await import("../library/folder/secrets.ts");
    const detail = args.includes("--debug") && error instanceof Error ? error.stack : undefined;
    printError(`error: ${maskerFor(process.env).mask(detail ?? messageOf(error))}`);
    process.exitCode = 1;
  });
