import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { afterAll, expect, test } from "vitest";
import { inBumpline, inUpdatecli } from "./batch.ts";
import { classify, DOCUMENTED, damagesLineEnds } from "./differences.ts";
import { generateCases } from "./grammar.ts";

// Without UPDATECLI_BIN, one batch checks only that line ends stay and a second apply changes nothing.
const { UPDATECLI_BIN: program, UPDATECLI_SEED: seed = "1", UPDATECLI_CASES: count = "3000" } = process.env;
const BATCH = 100;
const cases = generateCases(Number(seed), program ? Number(count) : BATCH);
const starts = Array.from({ length: Math.ceil(cases.length / BATCH) }, (_, at) => at * BATCH);
const counts = {};

afterAll(() => program && console.table(counts));

async function compare(batch, ours) {
  const theirs = await inUpdatecli(program, batch);
  const open = batch.filter((one, at) => !classify(one, theirs[at], ours[at]));
  const twins =
    open.length > 0
      ? await inUpdatecli(
          program,
          open.map(({ clean }) => clean),
        )
      : [];
  return batch.flatMap((one, at) => {
    const clean = twins[open.indexOf(one)];
    const verdict = classify(one, theirs[at], ours[at], clean);
    counts[verdict] = (counts[verdict] ?? 0) + 1;
    return verdict === "silent" ? [JSON.stringify({ files: one.files, updatecli: clean, bumpline: ours[at] })] : [];
  });
}

test.each(starts)("generated cases from %i", async (start) => {
  const batch = cases.slice(start, start + BATCH);
  const ours = await inBumpline(batch);
  expect(ours.filter(({ steps }) => Object.keys(steps).length > 0).length, "cases that load").toBeGreaterThan(
    batch.length * 0.9,
  );

  // As in Updatecli, `:or` on a target passes once that target has nothing to change, which is the second time.
  const hasOrOnTarget = ({ text }) => /"(a|target#b):or"/.test(text);
  const changesAgain = ({ files, again, messages }) =>
    !isDeepStrictEqual(files, again) && !messages.some((message) => message.includes("every run"));
  const unsettled = batch.filter((one, at) => changesAgain(ours[at]) && !hasOrOnTarget(one)).map(({ files }) => files);
  expect.soft(unsettled, "a second apply changes these").toEqual([]);
  const damaged = batch.filter((one, at) => damagesLineEnds(one, ours[at])).map(({ files }) => files);
  expect.soft(damaged, "these get other line ends").toEqual([]);
  if (program) expect(await compare(batch, ours), "silent differences").toEqual([]);
});

test("every difference that passes in silence is documented", () => {
  const pages = ["migrating", "updatecli-differences"].map((name) =>
    readFileSync(new URL(`../../../docs/${name}.md`, import.meta.url), "utf8"),
  );
  const text = pages.join("\n").replaceAll("`", "");
  expect(Object.keys(DOCUMENTED).filter((row) => !text.includes(`| ${row} |`))).toEqual([]);
});
