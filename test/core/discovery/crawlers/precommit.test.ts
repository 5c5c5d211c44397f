import { expect, it } from "vitest";
import { found, titles, updated } from "../support.ts";

const [OLD, NEW] = ["a", "b"].map((digit) => digit.repeat(40));
const config = (rev) => ({
  ".pre-commit-config.yaml": `repos:\n  - repo: https://github.com/o/hooks\n    rev: ${rev}\n  - repo: local\n    hooks: []\n`,
});

it.each([
  ["v1.0.0 # why", {}, "v1.1.0 # why"],
  ["1.9", {}, '"1.10"'],
  [`${OLD}  # frozen: v1.0.0`, {}, `${NEW}  # frozen: v1.1.0`],
  [`'${OLD}' # v1.0.0`, {}, `'${NEW}' # v1.1.0`],
  ["'v1.0.0'", { digest: true }, `'${NEW}'  # frozen: v1.1.0`],
])("moves %s with %j to %s", async (before, settings, after) => {
  const upstream = { versions: ["v1.1.0", "v2.0.0-rc1", "1.10"], digest: NEW };
  expect(await updated(config(before), "precommit", upstream, settings)).toEqual(config(after));
});

it("has Updatecli's name, and says why a bare commit stays", async () => {
  expect(await titles(config("v1.0.0"), "precommit")).toEqual(['Bump "https://github.com/o/hooks" repo version']);
  expect(await found(config(OLD), "precommit")).toEqual([
    `.pre-commit-config.yaml:3 o/hooks ${OLD} (no comment gives its commit's tag)`,
  ]);
});
