import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { runKind } from "../../../support/steps.ts";

export const SEEDED = { seed: 20_250_309, numRuns: 500 };

export const readIn = (folder, path) => readFileSync(join(folder, path), "utf8");

/** A kind's three roles, on one file named `f`. */
export function rolesOf(kind) {
  const run = (role, text, spec, input) => runKind(kind, role, { file: "f", ...spec }, { files: { f: text }, input });
  return {
    run,
    read: async (text, spec) => (await run("source", text, spec)).value,
    holds: async (text, spec, input) => (await run("condition", text, spec, input)).met,
    /** Gives the new text, and checks that a second run changes nothing. */
    async write(text, spec, input) {
      const { folder } = await run("target", text, spec, input);
      const again = await runKind(kind, "target", { file: "f", ...spec }, { folder, input });
      expect(again).toMatchObject({ changed: [], transitions: [] });
      return readIn(folder, "f");
    },
  };
}
