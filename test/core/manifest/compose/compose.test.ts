import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { runInFolder } from "../../../../functions/library/folder/run.ts";
import { startGitHub } from "../../../stand-ins/github/index.ts";
import { startRegistry } from "../../../stand-ins/oci.ts";
import { tempFolder } from "../../../support/folders.ts";
import { bumpPolicy, pushPolicy } from "../../../support/policies.ts";

let registry;
beforeAll(async () => {
  registry = await startRegistry({ auth: "bearer" });
});
afterAll(() => registry.close());

/** A manifest whose name shows what its template saw. */
const showing = (text) => `name: "${text}"\n`;

async function compose(files, { env = {}, ...selection } = {}) {
  const folder = tempFolder({ "app.yaml": "version: 0.1.0\n", ...files });
  const warnings = [];
  const onProblem = ({ file, line, message }) => warnings.push(`${file}:${line ?? ""} ${message}`);
  const { pipelines } = await runInFolder({ folder, env, mode: "apply", compose: selection, onProblem });
  const app = readFileSync(join(folder, "app.yaml"), "utf8");
  return { pipelines, names: pipelines.map(({ name }) => name), warnings, app };
}
const withPolicy = (reference) => compose({ "updatecli-compose.yaml": `policies:\n  - policy: ${reference}\n` });

test("values are merged deeply: the policy's, the files, then those inline, each with the entry's last", async () => {
  const levels = ["policy", "topFile", "entryFile", "topInline", "entryInline"];
  const from = (level) => JSON.stringify({ by: Object.fromEntries(levels.slice(level).map((key) => [key, level])) });
  const manifest = showing(levels.map((key) => `{{ .by.${key} }}`).join(""));
  await pushPolicy(registry, "levels", "1.0.0", { "a.yaml": manifest, "values.yaml": from(0) });
  const { names } = await compose({
    "updatecli-compose.yaml": `values: [top.yaml]
valuesinline: ${from(3)}
policies:
  - { policy: "${registry.host}/levels:1.0.0", config: [local.yaml], values: [entry.yaml], valuesinline: ${from(4)} }
  - config: [local.yaml]
`,
    "local.yaml": showing("local {{ .by.entryInline }}"),
    "top.yaml": from(1),
    "entry.yaml": from(2),
  });
  expect(names).toEqual(["01234", "local 4", "local 3"]);
});

test("included files come once, with their own folder and values, and all share one environment", async () => {
  const { names } = await compose(
    {
      "updatecli-compose.yaml": `valuesinline: { a: 1.20 }
environments: { FORCED: 1.10 }
env_files: [.env]
include: [ci/more.yaml, ./ci/more.yaml]
policies: [{ config: [ci/show.yaml] }]`,
      "ci/more.yaml":
        "include: [../updatecli-compose.yaml]\npolicies: [{ config: [show.yaml], valuesinline: { a: 2 } }]",
      "ci/show.yaml": showing("{{ .a }} {{ env `FORCED` }} {{ env `KEPT` }} {{ env `ADDED` }}"),
      ".env": "FORCED=no\nKEPT=no\nADDED=yes\n",
    },
    { env: { FORCED: "no", KEPT: "yes" } },
  );
  expect(names).toEqual(["1.20 1.10 yes yes", "2 1.10 yes yes"]);
});

test("steps get the variables too, and a credential among them is masked", async () => {
  const source =
    "{ kind: shell, spec: { command: echo $WHO $API_TOKEN, environments: [{ name: WHO }, { name: API_TOKEN }] } }";
  const { pipelines } = await compose({
    "updatecli-compose.yaml": "environments: { WHO: me }\nenv_files: [.env]\npolicies: [{ config: [a.yaml] }]",
    ".env": "API_TOKEN=very-secret-value",
    "a.yaml": `sources: { a: ${source} }`,
  });
  expect(pipelines[0].steps[0].value).toBe("me ***");
});

test.each([
  [{ onlyPolicyIds: ["a"] }, ["a"]],
  [{ ignoredPolicyIds: ["a"] }, ["b", "c"]],
  [{ onlyPolicyIds: ["a", "b"], ignoredPolicyIds: ["a"] }, ["b"]],
])("%j takes %j", async (selection, expected) => {
  const entry = (name, id) => ({ id, config: ["show.yaml"], valuesinline: { name } });
  const policies = [entry("a", "a"), entry("b", "b"), entry("c")];
  const files = { "updatecli-compose.yaml": JSON.stringify({ policies }), "show.yaml": showing("{{ .name }}") };
  expect((await compose(files, selection)).names).toEqual(expected);
});

test("the old name wins, and a misspelt key is named", async () => {
  const { names, warnings } = await compose({
    "update-compose.yaml": "\uFEFFpolicies:\r\n  - config: [a.yaml]\r\n    valuse: []\r\n",
    "updatecli-compose.yaml": "policies: []",
    "a.yaml": showing("a"),
  });
  expect(names).toEqual(["a"]);
  expect(warnings.join("\n")).toMatch(/in place of updatecli-compose.yaml.*\n.*:3 .*"valuse".*"values"/);
});

test.each([
  [
    "policies:\n  - config: [a.yaml]\n  - config: [gone.d/]",
    "updatecli-compose.yaml:3: gone.d/: no such file or folder",
  ],
  ["policies:\n  - config: [a.yaml]\n    values: [gone.yaml]", ":3: cannot read gone.yaml: no such file"],
  ["name: a\ninclude: [gone.yaml]", ":2: cannot read gone.yaml"],
  ["secrets: [s.yaml]", ":1: secrets: SOPS"],
  ["policies:\n  - config: a.yaml", ":2: policies[0].config"],
  ["policies:\n  - valuesinline: [a]", ":2: policies[0].valuesinline: must be a map"],
  ["policies:\n  - policy: owner/name:1.0.0", ":2: cannot pull the policy: a policy's name starts with its registry"],
  ["- a", "a compose file is a map"],
  ["a: [", "invalid YAML"],
])("nothing runs for %j", async (text, message) => {
  await expect(compose({ "updatecli-compose.yaml": text, "a.yaml": showing("a") })).rejects.toThrow(message);
});

describe("a policy", () => {
  test("is taken by tag, by digest, or at its highest version", async () => {
    const { digest } = await pushPolicy(registry, "bump", "0.9.0", bumpPolicy("1.0.0"));
    await pushPolicy(registry, "bump", "0.10.0", bumpPolicy("2.0.0"));
    await pushPolicy(registry, "bump", "latest", bumpPolicy("3.0.0"));
    const written = async (version) => (await withPolicy(`${registry.host}/bump${version}`)).app.slice(9, 14);
    const versions = [":0.9.0", `@${digest}`, `:0.10.0@${digest}`, "", ":latest"];
    expect(await Promise.all(versions.map(written))).toEqual(["1.0.0", "1.0.0", "1.0.0", "2.0.0", "2.0.0"]);
  });

  test("whose layer does not match its digest is refused", async () => {
    const { layers } = await pushPolicy(registry, "altered", "1.0.0", { "a.yaml": showing("honest") });
    registry.content.get(layers[0].digest).body = showing("forged");
    await expect(withPolicy(`${registry.host}/altered:1.0.0`)).rejects.toThrow("does not match its digest");
  });

  test.each([
    ...["../a.yaml", "a/../../b.yaml", "/etc/a.yaml", "..\\a.yaml", "C:/a.yaml"].map((path) => [path, {}, "leaves"]),
    ["secret.yaml", {}, "SOPS"],
    ["a.yaml", { size: 2 ** 30 }, "limit of 16 MiB"],
    ["a.yaml", { size: 1 }, "not of the size"],
    ["a.yaml", { mediaType: "application/tar" }, "not an Updatecli policy"],
  ])("with the layer %s %j is refused", async (path, change, message) => {
    await pushPolicy(registry, "odd", "1.0.0", { [path]: showing("a") }, (layer) => ({ ...layer, ...change }));
    await expect(withPolicy(`${registry.host}/odd:1.0.0`)).rejects.toThrow(message);
  });

  test("can be named in place of a compose file, under the user's values", async () => {
    await pushPolicy(registry, "direct", "1.0.0", bumpPolicy("1.0.0"));
    const folder = tempFolder({ "app.yaml": "version: 0.1.0\n" });
    const policies = [`${registry.host}/direct:1.0.0`];
    await runInFolder({ folder, env: {}, mode: "apply", policies, valuesInline: ["version: 5.0.0"] });
    expect(readFileSync(join(folder, "app.yaml"), "utf8")).toBe("version: 5.0.0\n");
  });
});

test("a policy that is listed twice, under one name and pipelineid, publishes both changes", async () => {
  const github = await startGitHub();
  onTestFinished(() => github.close());
  const site = github.addRepository("acme/site", { files: { "v.yaml": "a: 1\nb: 1\n" } });
  const manifest = `name: set
pipelineid: set
scms: { site: { kind: github, spec: { owner: acme, repository: site } } }
targets:
  set: { kind: yaml, scmid: site, spec: { file: v.yaml, key: "$.{{ .key }}", value: "2" } }
`;
  await pushPolicy(registry, "twice", "1.0.0", { "a.yaml": manifest });
  const entry = (key) => `  - { policy: "${registry.host}/twice:1.0.0", valuesinline: { key: ${key} } }\n`;
  const env = { ...github.env, GITHUB_TOKEN: github.addToken("a-test-token") };
  await compose({ "updatecli-compose.yaml": `policies:\n${entry("a")}${entry("b")}` }, { env });
  expect(site.git(["show", "updatecli_main_set:v.yaml"])).toBe("a: 2\nb: 2");
});
