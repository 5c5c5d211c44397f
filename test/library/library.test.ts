import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { BumplineError, resolveTag, runManifests } from "../../functions/library/index.ts";
import { oneStep } from "../bench/workloads.ts";
import { startGitHub } from "../stand-ins/github/index.ts";
import { addTags } from "../stand-ins/github/reads.ts";
import { tempFolder } from "../support/folders.ts";
import { cleanEnv } from "../support/processes.ts";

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
