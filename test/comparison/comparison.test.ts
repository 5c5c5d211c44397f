import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { WriteBudgets } from "../../core/clients/github/write-budget.ts";
import { runBumpline } from "./bumpline.ts";
import { expectedOf, readCases } from "./cases.ts";
import { waysOut } from "./loopback.ts";
import { readRecording, record } from "./recording.ts";
import { play } from "./scene.ts";
import { runUpdatecli, versionOf } from "./updatecli.ts";
import { startWorld } from "./world.ts";

// Each run stands for a process of its own. With one budget for them all, the cases would wait for GitHub's next minute.
vi.mock("../../functions/library/folder/services.ts", async (importOriginal) => {
  const { localServices } = await importOriginal();
  return { localServices: (...given) => ({ ...localServices(...given), writeBudgets: new WriteBudgets() }) };
});

// With UPDATECLI_BIN, every case also runs in that program and must still give what was recorded.
// UPDATECLI_RECORD=1 replaces the recording instead.
const { UPDATECLI_BIN: program, UPDATECLI_RECORD: recording } = process.env;
const cases = readCases();
const page = ["migrating", "updatecli-differences"]
  .map((name) => readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), "utf8"))
  .join("\n");
const rows = [...page.matchAll(/^\| (.+?) +\|/gm)].map(([, topic]) => topic.replaceAll("`", ""));
let world;

beforeAll(async () => {
  if (recording && !program) throw new Error("UPDATECLI_RECORD needs UPDATECLI_BIN");
  if (program) expect(await versionOf(program), "the version of UPDATECLI_BIN").toMatch(/^0\.120\./);
  world = await startWorld();
});

afterAll(() => world?.close());

async function outcomeInUpdatecli(testCase) {
  let log = "";
  const run = (scene) => runUpdatecli(program, scene, (text) => (log += text));
  const live = program && (await play(world, testCase, run));
  if (recording) record(cases, testCase, live);
  const recorded = readRecording(testCase.topic)[testCase.title];
  expect(recorded?.fingerprint, "the case has changed; record it again").toBe(testCase.fingerprint);
  if (live) expect(live, `Updatecli no longer gives what was recorded:\n${log}`).toEqual(recorded.outcome);
  return recorded.outcome;
}

describe.each([...new Set(cases.map(({ topic }) => topic))])("%s", (topic) => {
  const named = cases.filter((testCase) => testCase.topic === topic).map((testCase) => [testCase.title, testCase]);

  test.each(named)("%s", async (_title, testCase) => {
    expect(waysOut(testCase), "what could ask a public host").toEqual([]);
    const updatecli = await outcomeInUpdatecli(testCase);
    const errors = [];
    const bumpline = await play(world, testCase, (scene) => runBumpline(scene, (said) => errors.push(...said)));
    expect(world.takeFaults()).toEqual([]);
    expect(bumpline, errors.join("\n")).toEqual(expectedOf(testCase, updatecli));

    if (program && testCase.runs.length > 1 && Object.keys(testCase.differs).length === 0) {
      // A team that switches: Bumpline finds the files, branches and pull requests that Updatecli left.
      const tools = [(scene) => runUpdatecli(program, scene)];
      const switched = await play(world, testCase, (scene) => (tools.shift() ?? runBumpline)(scene));
      expect(switched, "after taking over from Updatecli").toEqual(updatecli);
    }

    for (const [row, instead] of Object.entries(testCase.differs)) {
      expect(rows, "the documented differences").toContain(row);
      for (const key of Object.keys(instead))
        expect(bumpline[key], `"${key}" is no difference`).not.toEqual(updatecli[key]);
    }
  });
});
