import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { parse } from "yaml";
import { QUERY_PARAMETERS } from "../../../core/lookup/parameters.ts";
import { started } from "../../core/kinds/remote/support.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addReleases, addTags } from "../../stand-ins/github/reads.ts";
import { startNpm } from "../../stand-ins/npm.ts";
import { built } from "../../support/built.ts";
import { tempFolder } from "../../support/folders.ts";
import { runProgram } from "../../support/processes.ts";

const read = (path) => readFileSync(new URL(`../../../${path}`, import.meta.url), "utf8");
const action = parse(read("action.yml"));
let github;
let checkout;

beforeAll(async () => {
  github = await startGitHub();
  github.addToken("workflow-token");
  addReleases(github.addRepository("acme/tool"), ["v2.0.0", "v1.5.0", { name: "v3.0.0", draft: true }]);
  addTags(github.addRepository("acme/secret", { private: true }), ["v7.0.0"]);
  checkout = tempFolder();
  cpSync(await built("action"), join(checkout, "dist/action"), { recursive: true });
});
afterAll(() => github.close());

/** As the runner does: every input is set, most of them empty. */
async function run(inputs, extra = {}) {
  const output = join(tempFolder({ output: "" }), "output");
  const given = { token: "workflow-token", ...inputs };
  const variables = Object.keys(action.inputs).map((name) => [`INPUT_${name.toUpperCase()}`, given[name] ?? ""]);
  const env = { ...github.env, ...Object.fromEntries(variables), GITHUB_OUTPUT: output, ...extra };
  const result = await runProgram(process.execPath, [join(checkout, action.runs.main)], { env });
  const outputs = [...readFileSync(output, "utf8").matchAll(/^([\w-]+)<<(.+)\n(.*)\n\2$/gm)];
  return { ...result, outputs: Object.fromEntries(outputs.map(([, name, , value]) => [name, value])) };
}

test("declares every parameter as an input", () => {
  expect(Object.keys(action.inputs)).toEqual(["repository", ...Object.keys(QUERY_PARAMETERS), "token"]);
});

test.each([
  [{ repository: " acme/tool\n" }, "v2.0.0"],
  [{ repository: "acme/tool", "releases-only": "True" }, "v1.5.0"],
  [{ repository: "acme/tool", "releases-only": "yes" }, "v2.0.0"],
  [{ repository: "acme/tool", kind: "semver", pattern: "<2" }, "v1.5.0"],
  [{ repository: "acme/tool", type: "draft" }, "v3.0.0"],
  [{ repository: "acme/secret" }, "v7.0.0"],
])("%j gives %s", async (inputs, tag) => {
  expect(await run(inputs)).toMatchObject({ code: 0, outputs: { tag, version: tag.slice(1) } });
});

test.each([
  [{}, "Input required and not supplied: repository"],
  [{ repository: "tool" }, 'Invalid repository "tool" (needs to have one slash)'],
  [{ repository: "acme/tool", regex: "x" }, 'The repository "acme/tool" has no tags'],
  [
    { repository: "acme/tool", "releases-only": "true", prefix: "%\n::x" },
    'The repository "acme/tool" has no releases matching "%25%0A::x*"',
  ],
])("%j fails in find-latest-tag's words", async (inputs, message) => {
  const { code, stdout, outputs } = await run(inputs);
  expect([code, stdout.trimEnd().split("\n").at(-1), outputs]).toEqual([1, `::error::${message}`, {}]);
});

test("an empty token asks anonymously", async () => {
  expect((await run({ repository: "acme/secret", token: "" }, { GITHUB_TOKEN: "workflow-token" })).code).toBe(1);
});

test("takes a package, without sending it the workflow's token, and gives a release's file", async () => {
  const npm = await started(startNpm({ tool: { latest: "1.2.0", versions: { "1.2.0": "" } } }));
  expect((await run({ repository: "npm:tool", registry: npm.url })).outputs.tag).toBe("1.2.0");
  expect(npm.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  addReleases(github.addRepository("acme/files"), [{ name: "v1", assets: [{ name: "a.tgz", digest: "sha256:00" }] }]);
  expect((await run({ repository: "acme/files", asset: "*.tgz" })).outputs).toMatchObject({
    "asset-url": `${github.url}/acme/files/releases/download/v1/a.tgz`,
    "asset-digest": "sha256:00",
  });
});
