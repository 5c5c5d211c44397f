import { expect, test } from "vitest";
import { runManifests } from "../../support/manifests.ts";

async function bump(text, value, current = "1.0") {
  const edits = [{ line: 2, before: "app:", from: current, to: '{{ source "new" }}' }];
  const spec = JSON.stringify({ file: "a.txt", current, edits }).replace(/"\{\{.*\}\}"/, `'{{ source "new" }}'`);
  const manifest = `sources:\n  new: { kind: file, spec: { file: new.txt } }\ntargets:\n  edit: { kind: version, spec: ${spec} }\n`;
  const { steps, read } = await runManifests(manifest, { files: { "a.txt": text, "new.txt": value } });
  return { ...steps.edit, text: read("a.txt") };
}

test("changes the named line and no other that looks like it", async () => {
  expect((await bump("app:1.0\napp:1.0\napp:1.0.1\n", "1.1")).text).toBe("app:1.0\napp:1.1\napp:1.0.1\n");
});

test.each([
  ["the place is gone", "x\napp:1.0.1\n", "1.1", 'line 2 no longer holds "1.0"'],
  ["the line has moved, and two others fit", "app:1.0\nx\napp:1.0\n", "1.1", 'line 2 no longer holds "1.0"'],
  ["the value is no version", "x\napp:1.0\n", '1.1" && x', "has characters that no version has"],
])("fails and writes nothing when %s", async (_, text, value, error) => {
  expect(await bump(text, value)).toMatchObject({ result: "failed", text, error: expect.stringContaining(error) });
});

test.each([
  ["1.10", "1.9"],
  ["1.0", "1.0-rc.1"],
  ["v1.0-0a1b2c3", "v1.0-f9e8d7c"],
])("keeps %s when the source gives %s", async (current, value) => {
  const text = `x\napp:${current}\n`;
  expect(await bump(text, value, current)).toMatchObject({ result: "success", text });
});
