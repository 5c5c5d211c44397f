/** Small manifests, one step away from ordinary ones, on which a wrong result would pass in silence. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { withFlagsLast } from "../../../functions/cli/program.ts";
import { exitCodeOf } from "../../../functions/cli/render/report.ts";
import { runInFolder } from "../../../functions/library/folder/run.ts";
import { tempFolder } from "../../support/folders.ts";
import { cleanEnv } from "../../support/processes.ts";

const cases = JSON.parse(readFileSync(new URL("fixtures/results.json", import.meta.url), "utf8"));

test.each(cases.map((one) => [one.name, one]))("%s", async (_name, { files, args, expect: expected }) => {
  const folder = tempFolder(files);
  const [mode, ...flags] = withFlagsLast(args);
  const after = (flag) => flags.filter((_, at) => flags[at - 1] === flag);
  const report = await runInFolder({ folder, env: cleanEnv(), mode, config: after("-c"), values: after("-v") });
  const steps = Object.fromEntries(report.pipelines[0].steps.map((step) => [step.id, step]));

  expect(exitCodeOf(report), JSON.stringify(report)).toBe(expected.exit);
  for (const [path, text] of Object.entries(expected.files ?? {}))
    expect(readFileSync(join(folder, path), "utf8")).toBe(text);
  for (const [id, value] of Object.entries(expected.values ?? {})) expect(steps[id].value).toBe(value);
  if (expected.warns) expect(steps[expected.warns].warnings).not.toEqual([]);
});
