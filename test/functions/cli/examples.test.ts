import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect, it } from "vitest";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addReleases } from "../../stand-ins/github/reads.ts";
import { tempFolder } from "../../support/folders.ts";
import { bumpline } from "../../support/processes.ts";

const examples = new URL("../../../examples", import.meta.url);
const github = await startGitHub();
afterAll(() => github.close());
addReleases(github.addRepository("helm/helm", { files: { README: "" } }), [
  "v4.0.0",
  "v4.2.4",
  "v4.3.0-rc.1",
  "v3.21.4",
]);
const site = github.addRepository("acme/site", { files: { "tools.yaml": "tools:\n  helm: v4.0.0\n" } });

const OUTCOMES = {
  offline: (read) => expect(read("values.yaml")).toContain("1.10.2"),
  "github-release": (read) => expect(read("tools.yaml")).toContain("v4.2.4"),
  "pull-request": () => expect(site.pulls.map(({ title }) => title)).toEqual(["Bump Helm to v4.2.4"]),
};

it.each(readdirSync(examples))("runs the example %s as its comment says", async (name) => {
  const cwd = tempFolder();
  cpSync(examples, join(cwd, "examples"), { recursive: true });
  const read = (file) => readFileSync(join(cwd, "examples", name, file), "utf8");
  const flags = /bumpline \w+ (.*)/.exec(read("updatecli.yaml"))[1].split(" ");
  const env = name === "offline" ? {} : { ...github.env, GITHUB_TOKEN: github.addToken("example-token") };
  expect(await bumpline(["apply", ...flags], { cwd, env })).toMatchObject({ code: 0 });
  OUTCOMES[name](read);
});

it("prints only the report, whatever debug switches the environment has", async () => {
  const options = { cwd: join(fileURLToPath(examples), ".."), env: { LOG_STREAM: "stdout", LOG_TOKENS: "1" } };
  const { stdout } = await bumpline(["diff", "--json", "-c", "examples/offline/updatecli.yaml"], options);
  expect(JSON.parse(stdout).pipelines[0].result).toBe("changed");
});
