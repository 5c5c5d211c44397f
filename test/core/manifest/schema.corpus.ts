import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { marksIn } from "./editor.ts";
import { loadRealManifests } from "./real-manifests.ts";

it("marks nothing in a real manifest that validates, but for keys that validation calls unknown", async () => {
  const manifests = (await loadRealManifests()).filter(({ valid }) => valid);
  const checked = manifests.flatMap(({ name, folder, path, problems }) => {
    const isUnknown = (mark) =>
      problems.some(({ message }) => /unknown (?:key|crawler) "(.*?)"/.exec(message)?.[1] === mark.split("/").at(-1));
    const marks = marksIn(readFileSync(join(folder, path), "utf8"));
    return marks ? [{ name, marks: marks.filter((mark) => !isUnknown(mark)) }] : [];
  });
  console.log(`${checked.length} of ${manifests.length} valid manifests are YAML before they are rendered`);
  expect(checked.length).toBeGreaterThan(manifests.length / 2);
  expect(checked.filter(({ marks }) => marks.length > 0)).toEqual([]);
});
