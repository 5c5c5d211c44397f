import { expect, it } from "vitest";
import { Masker } from "../../../../core/base/text/masker.ts";
import { bodyOf } from "../../../../core/repositories/pull-request/body.ts";
import { markerOf, withMarker } from "../../../../core/repositories/pull-request/marker.ts";
import { BRANCH, PERSON, PINS, pin, setUp } from "../support.ts";

const rowsOf = ({ body }) => body.match(/^\| (?!Target).*/gm);

it("tells targets of one name apart by file, or else by id, also when only one has changed", async () => {
  const { site, run, manifest } = await setUp({ files: { "a.yaml": PINS, "b.yaml": PINS } });
  const target = (file, key, value) => pin(key, value, { name: "Bump", spec: { file, key, value } });
  const targets = { one: target("a.yaml", "tool", "v2"), two: target("b.yaml", "tool", "v2") };
  await run(manifest({ targets }));
  expect(rowsOf(site.pulls[0])).toEqual([
    "| Bump (`a.yaml`) | `v1.0.0` → `v2` |",
    "| Bump (`b.yaml`) | `v1.0.0` → `v2` |",
  ]);
  await run(manifest({ targets: { ...targets, three: target("b.yaml", "other", "v2") } }));
  expect(rowsOf(site.pulls[0]).map((row) => row.split(" | ")[0])).toEqual([
    "| Bump (`a.yaml`)",
    "| Bump (`b.yaml`, `two`)",
    "| Bump (`b.yaml`, `three`)",
  ]);
});

it("says what has become of a change on the base, when a person's commit keeps the pull request open", async () => {
  const { site, release, states, show, manifest, ...world } = await setUp();
  const run = () => world.run(manifest({ action: { automerge: true } }));
  await run();
  site.pulls[0].autoMerge = undefined;
  site.commit({ "pins.yaml": `${show()}theirs: 1\n` }, { branch: BRANCH, author: PERSON });
  site.commit({ "pins.yaml": PINS.replace("v1", "v2") });
  const { publication } = await run();
  expect(publication.notes).toContainEqual(expect.stringContaining('main already has "Bump tool to v2.0.0"'));
  expect([states(), rowsOf(site.pulls[0])]).toEqual([
    ["open"],
    ["| Bump tool to v2.0.0 | `v2.0.0` is already on the base branch |"],
  ]);
  expect([(await run()).writes, site.pulls[0].autoMerge]).toEqual([[], undefined]);

  release("v3.0.0");
  await run();
  expect(rowsOf(site.pulls[0])).toEqual(["| Bump tool to v3.0.0 | `v2.0.0` → `v3.0.0` |"]);
  expect((await run()).writes).toEqual([]);

  site.commit({ "pins.yaml": PINS.replace("v1", "v4") });
  await run();
  expect(site.pulls[0].body).toContain("This is a downgrade: `v4.0.0` → `v3.0.0`");
});

it("leaves room beside long release notes for the marker of a thousand changes", async () => {
  const origin = { serverUrl: "https://github.com", owner: "acme", repo: "tool", tag: "v2" };
  const rows = Array.from({ length: 1000 }, (_, at) => ({ target: `${at}`, name: "Bump", to: "v2", work: { origin } }));
  const forge = { releaseNotes: async () => [{ tag: "v2", title: "v2", body: `${"news ".repeat(99)}\n`.repeat(200) }] };
  const context = { options: {}, services: { masker: new Masker() } };
  const body = withMarker(await bodyOf({ forge, context }, { rows, otherSubjects: [], oldBody: "" }), markerOf(rows));
  expect([body.includes("news news"), body.length <= 65_536]).toEqual([true, true]);
});
