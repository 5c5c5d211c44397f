import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { toml } from "../../../core/formats/toml/index.ts";
import { isCollection } from "../../../core/formats/tree/node.ts";
import { writeNodes } from "../../../core/formats/tree/write.ts";
import { corpus } from "../../support/shared.ts";
import { loadRealManifests } from "../manifest/real-manifests.ts";
import { between, rolesOf } from "./support.ts";

const KINDS = ["toml", "xml", "hcl", "golang/gomod"];

test("real manifests with these kinds are accepted", async () => {
  const using = (await loadRealManifests()).filter(({ kinds }) => kinds.some((kind) => KINDS.includes(kind)));
  expect(using.length).toBeGreaterThan(0);
  expect(using.flatMap(({ errors }) => errors)).toEqual([]);
});

const scalarsOf = (node) => (isCollection(node) ? node.children.flatMap(([, child]) => scalarsOf(child)) : [node]);

test.each([
  ["capi-samples__fleet-api-rs/Cargo.toml", "package.version"],
  ["elastic__elastic-otel-java/gradle/libs.versions.toml", "versions.opentelemetryJavaagentAlpha"],
])("%s can be edited at its manifest's key, and at every other value", async (path, key) => {
  const text = readFileSync(`${corpus}/manifests/${path}`, "utf8");
  const { read, write } = rolesOf("toml", "file.toml");
  const bumped = await write(text, { key }, "99.1.0");
  expect(bumped).not.toBe(text);
  expect(bumped.replace("99.1.0", await read(text, { key }))).toBe(text);

  const root = toml.parse(text);
  for (const node of scalarsOf(root)) {
    const edited = writeNodes(toml, text, root, [node], key, "99.1.0").text;
    expect(between(edited, text.slice(0, node.start), text.slice(node.end))).toMatch(/^(["'])99\.1\.0\1$/);
  }
});
