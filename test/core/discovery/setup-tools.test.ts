import { expect, onTestFinished, test } from "vitest";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addTags } from "../../stand-ins/github/tags.ts";
import { runManifests } from "../../support/manifests.ts";
import { found } from "./support.ts";

const FILE = ".github/workflows/ci.yml";
const workflow = (...steps) => ({
  [FILE]: `jobs:\n  a:\n    steps:\n${steps.map(([action, inputs]) => `      - { uses: ${action}@main, with: { ${inputs} } }\n`).join("")}`,
});
const only = (...names) => [{ actions: Object.fromEntries(names.map((name) => [name, ""])) }];

test("lists what a setup action is given, with the reason when it must stay", async () => {
  const files = workflow(
    ["actions/setup-node", "node-version: 20"],
    ["actions/setup-python", 'python-version: "${{ matrix.python }}"'],
    ["actions/setup-java", "java-version: 21.0.4"],
    ["astral-sh/setup-uv", "version: 0.4.1, checksum: abc"],
    ["Azure/setup-helm", "version: v3.14.0"],
    ["acme/deploy", "version: 1.2.3"],
  );
  const tools = async (settings) =>
    (await found(files, "github/action", settings)).filter((one) => !one.includes(" main "));
  expect(await tools({})).toEqual([
    `${FILE}:4 node 20 (it is no exact version, so the action takes the newest that fits)`,
    `${FILE}:5 python \${{ matrix.python }} (its version comes from a variable or a template)`,
    `${FILE}:6 java-jdk 21.0.4 (no tags on GitHub say which versions the action can install)`,
    `${FILE}:7 astral-sh/uv 0.4.1 (another input holds its checksum)`,
    `${FILE}:8 helm/helm v3.14.0`,
  ]);
  expect(await tools({ tools: false })).toEqual([]);
});

test("moves an exact version in its own form, and a language only within its release line", async () => {
  const github = await startGitHub();
  onTestFinished(() => github.close());
  addTags(github.addRepository("actions/node-versions"), [
    "20.9.0-6624231421",
    "20.11.1-7910924545",
    "22.0.0-8879734543",
  ]);
  addTags(github.addRepository("actions/go-versions"), ["1.21.9-8543512389", "1.22.2-8543515129"]);
  addTags(github.addRepository("helm/helm"), ["v3.14.0", "v4.0.1", "v4.1.0-rc.1"]);
  addTags(github.addRepository("oven-sh/bun"), ["bun-v1.1.0", "bun-v1.2.3", "canary"]);
  const files = (node, go, helm, bun) =>
    workflow(
      ["actions/setup-node", `node-version: ${node}`],
      ["actions/setup-go", `go-version: '${go}'`],
      ["azure/setup-helm", `version: ${helm}`],
      ["azure/setup-helm", `version: v${helm}`],
      ["oven-sh/setup-bun", `bun-version: ${bun}`],
    );
  const crawlers = { "github/action": { only: only("node", "go", "helm/helm", "bun") } };
  const apply = (files) =>
    runManifests(JSON.stringify({ name: "Tools", autodiscovery: { crawlers } }, null, 1), { files, env: github.env });
  const after = files("20.11.1", "1.21.9", "4.0.1", "1.2.3");
  expect((await apply(files("20.9.0", "1.21.0", "3.14.0", "1.1.0"))).read(FILE)).toBe(after[FILE]);
  const { report } = await apply(after);
  expect(report.pipelines.flatMap(({ steps }) => steps.map(({ result }) => result))).toEqual(Array(10).fill("success"));
});
