import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { BumplineError, resolveTag, runManifests } from "../../../functions/library/index.ts";
import { oneStep } from "../../bench/workloads.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addTags } from "../../stand-ins/github/reads.ts";
import { tempFolder } from "../../support/folders.ts";
import { cleanEnv } from "../../support/processes.ts";

it("resolves a tag on GitHub or in a folder, and rejects with the fault", async () => {
  const github = await startGitHub();
  onTestFinished(() => github.close());
  const tool = github.addRepository("acme/tool", { files: { README: "" } });
  addTags(tool, ["v1.9.0", "v1.10.0", "v2.0.0-rc.1"]);
  const options = { env: cleanEnv(github.env) };
  expect(await resolveTag("acme/tool", { kind: "stable", prefix: undefined }, options)).toMatchObject({
    tag: "v1.10.0",
    version: "1.10.0",
  });
  expect((await resolveTag(tool.directory, { prefix: "v1.9" }, options)).tag).toBe("v1.9.0");

  const error = await resolveTag("acme/tool", { prefix: "x" }, options).catch((error) => error);
  expect([error instanceof BumplineError, error.fault]).toEqual([true, "not-found"]);
  await expect(resolveTag("acme/tool", { releasesOnly: true }, options)).rejects.toThrow(
    '"releasesOnly" is not a parameter',
  );
});

it("runs manifests, and writes only when asked to apply", async () => {
  const cwd = tempFolder(oneStep);
  const read = () => readFileSync(join(cwd, "app.yaml"), "utf8");
  expect([(await runManifests({ cwd, env: {} })).pipelines[0].result, read()]).toEqual(["changed", "version: 1.0.0\n"]);
  await expect(runManifests({ cwd, mode: "dry" })).rejects.toThrow("mode must be diff or apply");
  await runManifests({ cwd, env: {}, mode: "apply" });
  expect(read()).toBe("version: 2.0.0\n");
});

it.each([
  [{ config: "updatecli.yaml" }, "config must be an array of strings"],
  [{ labels: [1] }, "labels must be an array of strings"],
  [{ mode: "apply", push: "false" }, "push must be true or false"],
  [{ mode: "apply", dryRun: true }, '"dryRun" is not an option'],
  [{ config: ["missing.yaml"] }, "missing.yaml: no such file or folder"],
])("refuses the options %j before anything runs", async (options, message) => {
  const cwd = tempFolder(oneStep);
  await expect(runManifests({ cwd, env: {}, ...options })).rejects.toThrow(message);
  expect(readFileSync(join(cwd, "app.yaml"), "utf8")).toBe("version: 1.0.0\n");
});

it.each([
  [undefined, {}, "repository must be"],
  [".", "stable", '"stable" is not an object'],
  [".", { regex: /^v/ }, "regex: must be a string"],
  [".", { kind: "semver", pattern: 1.1 }, "pattern: must be a string"],
])("refuses to resolve %s with %j", async (repository, query, message) => {
  await expect(resolveTag(repository, query)).rejects.toThrow(message);
});

it("tells of a missing path beside manifests that run", async () => {
  const problems = [];
  const options = { cwd: tempFolder(oneStep), env: {}, onProblem: (problem) => problems.push(problem) };
  const { pipelines } = await runManifests({ ...options, config: ["updatecli.yaml", "typo.yaml"] });
  expect([pipelines.length, problems]).toMatchObject([1, [{ file: "typo.yaml", severity: "error" }]]);
});
