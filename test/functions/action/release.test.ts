import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { tempFolder } from "../../support/folders.ts";
import { cleanEnv } from "../../support/processes.ts";

const workflow = parse(readFileSync(new URL("../../../.github/workflows/release.yml", import.meta.url), "utf8"));
const publish = workflow.jobs.publish.steps.at(-1).run;

test("a release gives the bundles to its tag, and only the Actions' files to v1", () => {
  const bundles = ["dist/action/index.js", "dist/cli/main.js", "dist/setup/index.js"];
  const files = ["LICENSE", "action.yml", "core/a.ts", "setup/action.yml", "dist/api/index.js", ...bundles];
  const checkout = tempFolder({ ...Object.fromEntries(files.map((path) => [path, path])), ".gitignore": "dist/" });
  const origin = tempFolder();
  const shell = (script, cwd, env) => execFileSync("bash", ["-ec", script], { cwd, env: cleanEnv(env), stdio: "pipe" });
  const inOrigin = (script) => shell(script, origin).toString().trim().split("\n");
  inOrigin("git init --bare");
  const commit = "git add . && git -c user.name=Test -c user.email=test@example.com commit -m First";
  shell(`git init && ${commit} && git push "${origin}" HEAD:refs/tags/v1.0.0`, checkout);
  shell(`git remote add origin "${origin}"`, checkout);

  const env = { TOKEN: "unused", GITHUB_SHA: "abc" };
  shell(publish, checkout, { ...env, GITHUB_REF_TYPE: "tag", GITHUB_REF_NAME: "v1.0.0" });
  shell(publish, checkout, { ...env, GITHUB_REF_TYPE: "branch", GITHUB_REF_NAME: "main" });
  expect(inOrigin("git tag && git rev-list --count v1")).toEqual(["v1.0.0", "2"]);
  expect(inOrigin("git ls-tree -r --name-only v1")).toEqual(["LICENSE", "action.yml", ...bundles, "setup/action.yml"]);
  expect(inOrigin("git diff --name-only v1.0.0~ v1.0.0")).toEqual(bundles);
});
