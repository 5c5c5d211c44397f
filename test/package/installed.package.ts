/** Installs the package outside the checkout, as users do, and uses it there. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { oneStep } from "../bench/workloads.ts";
import { startGitHub } from "../stand-ins/github/index.ts";
import { addTags } from "../stand-ins/github/reads.ts";
import { tempFolder, writeFiles } from "../support/folders.ts";
import { cleanEnv, runProgram } from "../support/processes.ts";

const root = fileURLToPath(new URL("../..", import.meta.url));

async function output(program, args, options) {
  const result = await runProgram(program, args, options);
  expect(result.code, `${program} ${args.join(" ")}\n${result.stdout}${result.stderr}`).toBe(0);
  return result.stdout.trim();
}

/** With the user's own registry and cache, but none of the settings of the `npm run` around this test. */
function npm(cwd, ...args) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache|userconfig))/.test(name)),
  );
  return output("npm", [...args, "--no-audit", "--no-fund", "--prefer-offline"], {
    cwd,
    env: { ...env, NODE_ENV: "" },
  });
}

/** A repository of the checkout's files as they are now, with nothing built. */
async function freshCopy() {
  const folder = tempFolder();
  const files = await output("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: root });
  for (const file of files.split("\0"))
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(folder, file));
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
  for (const args of [
    ["init", "-q"],
    ["add", "."],
    [...identity, "commit", "-qm", "Copy"],
  ])
    await output("git", args, { cwd: folder });
  return folder;
}

const SOURCES = {
  async "npm pack"() {
    const folder = await freshCopy();
    symlinkSync(join(root, "node_modules"), join(folder, "node_modules"));
    return join(folder, (await npm(folder, "pack", "--silent")).split("\n").at(-1));
  },
  "a git URL": async () => `git+file://${await freshCopy()}`,
};

describe.each(Object.keys(SOURCES))("installed from %s", (source) => {
  let project;
  let github;
  let bin;
  beforeAll(async () => {
    project = tempFolder({ "package.json": '{ "private": true, "type": "module" }' });
    await npm(project, "install", await SOURCES[source]());
    bin = join(project, "node_modules/.bin/bumpline");
    github = await startGitHub();
    addTags(github.addRepository("acme/tool", { files: { README: "" } }), ["v1.9.0", "v1.10.0"]);
  }, 600_000);
  afterAll(() => github?.close());

  it("brings no tools for deploying, building or testing", () => {
    const { packages } = JSON.parse(readFileSync(join(project, "package-lock.json"), "utf8"));
    expect(Object.keys(packages)).toContain("node_modules/dynalite");
    expect(
      Object.keys(packages).filter((name) => /cdk|sst|pulumi|vitest|playwright|esbuild|typescript|biome/.test(name)),
    ).toEqual([]);
  });

  it("runs latest, diff and apply", async () => {
    expect(await output(bin, ["latest", "acme/tool"], { env: github.env })).toBe("v1.10.0");
    const cwd = tempFolder(oneStep);
    expect(await output(bin, ["diff"], { cwd })).toContain("1 would change");
    await output(bin, ["apply"], { cwd });
    expect(readFileSync(join(cwd, "app.yaml"), "utf8")).toBe("version: 2.0.0\n");
  });

  it("serves a tag, a badge with a logo, and the page", async () => {
    const server = spawn(bin, ["serve"], { env: cleanEnv({ ...github.env, PORT: "0", BUMPLINE_DATA: tempFolder() }) });
    const ended = once(server, "exit");
    onTestFinished(() => server.kill() && ended);
    const [line] = await Promise.race([once(server.stdout, "data"), ended]);
    const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(line);
    const get = async (path) => (await fetch(url + path)).text();
    expect(await get("/v1/latest/acme/tool?format=text")).toContain("v1.10.0");
    expect(await get("/badge/acme/tool.svg?logo=github")).toMatch(/<image.*v1\.10\.0/);
    expect(await get("/")).toContain("<title>Bumpline");
  });

  it("exports a typed API", async () => {
    writeFiles(project, {
      "use.js": 'import { resolveTag } from "bumpline";\nconsole.log((await resolveTag("acme/tool")).tag);',
      "right.ts":
        'import { resolveTag, runManifests } from "bumpline";\n(await resolveTag("a/b", { kind: "stable" })).tag.trim();\n(await runManifests()).pipelines[0]?.steps;',
      "wrong.ts": 'import { resolveTag } from "bumpline";\nresolveTag("a/b", { kind: "newest" });',
    });
    expect(await output(process.execPath, ["use.js"], { cwd: project, env: github.env })).toBe("v1.10.0");
    const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", "right.ts", "wrong.ts"];
    const { stdout } = await runProgram(join(root, "node_modules/.bin/tsc"), flags, { cwd: project });
    expect(stdout.match(/^\S+(?=\(\d+,\d+\): error)/gm)).toEqual(["wrong.ts"]);
  });
});
