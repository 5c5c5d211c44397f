import { expect, test } from "vitest";
import { kindNames, loadKind } from "../../core/kinds/registry.ts";
import { transformer } from "../../core/model/transformers.ts";
import { KINDS } from "../../core/versions/kinds.ts";
import { readCases } from "./cases.ts";
import { FIXED_HOST_KINDS, waysOut } from "./loopback.ts";

const cases = readCases();
const stepsOf = (role) => cases.flatMap(({ manifest }) => Object.values(manifest[`${role}s`] ?? {}));
/** Updatecli has no such kinds. */
const OWN_KINDS = ["gitref", "version"];
const ROLES = ["source", "condition", "target"];

test("every kind that can be pointed at loopback is compared in every role", async () => {
  const missing = [];
  for (const name of kindNames.filter((name) => ![...FIXED_HOST_KINDS, ...OWN_KINDS].includes(name))) {
    const kind = await loadKind(name);
    const lacking = ROLES.filter((role) => kind[role] && !stepsOf(role).some((step) => step.kind === name));
    missing.push(...lacking.map((role) => `${name} ${role}`));
  }
  expect(missing).toEqual([]);
});

test("every transformer and every version filter is compared", () => {
  const sources = stepsOf("source");
  const keys = sources.flatMap(({ transformers = [] }) => transformers.flatMap(Object.keys));
  expect(keys).toEqual(expect.arrayContaining(Object.keys(transformer.unwrap().shape)));
  expect(sources.map(({ spec }) => spec?.versionfilter?.kind)).toEqual(expect.arrayContaining([...KINDS]));
});

test.each([
  { kind: "githubRelease", spec: { owner: "a", repository: "b" } },
  { kind: "dockerimage", spec: { image: "alpine" } },
  { kind: "maven", spec: { repositories: ["<maven>"] } },
  { kind: "golang" },
  { kind: "http", spec: { url: "https://example.com" } },
  { kind: "json", spec: { file: "https://example.com/a.json" } },
])("a case with %j is refused before any tool runs", (step) => {
  expect(waysOut({ manifest: { sources: { step } }, files: { "updatecli.yaml": "" } })).toEqual(["step"]);
});

test("so are a manifest in text that names a registry, and a folder without a manifest", () => {
  expect(waysOut({ manifest: {}, files: { "updatecli.d/a.yaml": "kind: npm" } })).toEqual(["updatecli.d/a.yaml"]);
  expect(waysOut({ manifest: {}, files: {} })).toHaveLength(1);
});
