import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { addReleases } from "../stand-ins/github/tags.ts";
import { tempFolder } from "../support/folders.ts";
import { bumpline, cliPath } from "../support/processes.ts";
import { startListener } from "../support/service.ts";
import { startProject } from "./project.ts";

const guide = readFileSync(new URL("../../docs/guide.md", import.meta.url), "utf8");

/** What the page asks for, in order: each `$ command` with the output under it, and each block of YAML to uncomment. */
const steps = [...guide.matchAll(/^```(\w*)\n(.*?)^```/gms)].flatMap(([, language, text]) => {
  if (language === "yaml") return [{ uncommented: text.split("\n").filter(Boolean) }];
  const sessions = text.split(/^\$ /m).filter(Boolean);
  return sessions.map((session) => /^(?<command>.*?)\n(?<output>.*)$/s.exec(session).groups);
});

const withoutHosts = (text) => text.replace(/https?:\/\/[^/\s]+/g, "HOST");

function expectShown(printed, shown) {
  for (const part of shown.split("…\n")) expect(withoutHosts(printed)).toContain(withoutHosts(part));
}

function uncomment(path, lines) {
  let text = readFileSync(path, "utf8");
  for (const line of lines) {
    const commented = text.split("\n").find((candidate) => candidate !== line && candidate.replace("# ", "") === line);
    expect(commented, `a comment that holds "${line}"`).toBeDefined();
    text = text.replace(commented, line);
  }
  writeFileSync(path, text);
}

it("leads from a checkout to pull requests, and to another when an upstream releases", async () => {
  const project = await startProject();
  onTestFinished(project.close);
  const env = { ...project.env, HOME: tempFolder() };
  const secondTerminal = { ...env, PORT: "0", BUMPLINE_DATA: tempFolder(), BUMPLINE_WATCH_INTERVAL: "0.5" };

  for (const { command, output, uncommented } of steps) {
    if (uncommented) {
      uncomment(join(project.folder, "updatecli.d/dependencies.yaml"), uncommented);
      continue;
    }
    const [program, ...args] = command.replace("YOUR-TOKEN", project.token).split(" ");
    expect(["export", "bumpline"]).toContain(program);
    if (program === "export") {
      Object.assign(env, Object.fromEntries(args.map((assignment) => assignment.split("="))));
    } else if (args[0] === "serve") {
      const service = await startListener([await cliPath(), ...args], secondTerminal);
      onTestFinished(() => service.stop());
      expectShown(service.output(), output);
    } else {
      const result = await bumpline(args, { cwd: project.folder, env });
      expect(result, command).toMatchObject({ code: 0, stderr: "" });
      expectShown(result.stdout, output);
    }
  }

  const titles = () => project.site.pulls.map(({ title }) => title.replace(/.*update /, ""));
  const first = ["actions/checkout to v5", "redis to 20.6.3", "express to 4.21.2"];
  expect(titles()).toEqual(first);

  // The first run finds the sources. Only a release after it shows that they are watched.
  const pipelines = async () => JSON.parse((await bumpline(["pipeline", "list", "--json"], { env })).stdout).pipelines;
  await expect
    .poll(pipelines, { timeout: 60_000, interval: 2000 })
    .toMatchObject([{ lastRun: { result: "success" }, watcher: { sources: 5, problems: [] } }]);
  addReleases(project.cache, ["v5.0.0", "v5"]);
  await expect.poll(titles, { timeout: 60_000 }).toEqual([...first, "actions/cache to v5"]);
}, 180_000);
