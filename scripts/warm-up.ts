import { execFile } from "node:child_process";
import { once } from "node:events";
import { cp, mkdtemp, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

/** The one that shares most code with the others comes first, since it writes the caches of the packs that they share. */
const COMMANDS = [
  "apply -c examples/github-release/updatecli.yaml -c examples/offline/updatecli.yaml",
  "apply -c release.yaml",
  "apply -c one-step.yaml",
  "latest helm/helm",
  "discover",
];

const FILES = {
  "release.yaml": `sources:
  helm: { kind: githubrelease, spec: { owner: helm, repository: helm, versionfilter: { kind: semver } } }
targets:
  pin: { kind: yaml, spec: { file: app.yaml, key: $.version } }
`,
  "one-step.yaml": "targets:\n  pin: { kind: yaml, spec: { file: app.yaml, key: $.version, value: v5.0.0 } }\n",
  "app.yaml": "version: v1.0.0\n",
  Dockerfile: "FROM alpine:3.20\n",
  "compose.yaml": "services:\n  cache:\n    image: redis:7.2\n",
};

const RELEASES = [
  { tag_name: "v4.0.0", name: null, draft: false, prerelease: false, created_at: "2025-01-01T00:00:00Z" },
];
const REFS = `003e${"a".repeat(40)} refs/tags/v4.0.0\n0000`;

/** Loaded before the command, it prints the name of each chunk that is read. */
const TRACER = String.raw`
const fs = require("node:fs"), read = fs.readFileSync;
fs.readFileSync = (path, ...rest) => {
  const chunk = /[\\/]chunks[\\/](.+)/.exec(path);
  if (chunk) fs.writeSync(2, "chunk " + chunk[1] + "\n");
  return read(path, ...rest);
};`;

/** Runs them in a folder of their own, against a GitHub on loopback. Gives the unpacked chunks that each one read. */
export async function runTypicalCommands(launcher: string): Promise<string[][]> {
  const github = createServer((request, reply) => {
    const isGit = request.method === "POST";
    reply.setHeader("content-type", isGit ? "application/x-git-upload-pack-result" : "application/json");
    reply.end(isGit ? REFS : JSON.stringify(RELEASES));
  });
  await once(github.listen(0, "127.0.0.1"), "listening");
  const env = {
    PATH: process.env.PATH,
    GITHUB_SERVER_URL: `http://127.0.0.1:${(github.address() as AddressInfo).port}`,
  };
  const cwd = await mkdtemp(join(tmpdir(), "bumpline-build-"));
  try {
    await cp(new URL("../examples", import.meta.url), join(cwd, "examples"), { recursive: true });
    for (const [name, text] of Object.entries({ ...FILES, "tracer.cjs": TRACER }))
      await writeFile(join(cwd, name), text);
    const loaded: string[][] = [];
    for (const command of COMMANDS) {
      const args = ["--require", "./tracer.cjs", launcher, ...command.split(" ")];
      const { stderr } = await promisify(execFile)(process.execPath, args, { cwd, env }).catch(() => {
        console.error(`"bumpline ${command}" did not run, so the command may start a little slower.`);
        return { stderr: "" };
      });
      loaded.push(stderr.match(/(?<=^chunk ).+/gm) ?? []);
    }
    return loaded;
  } finally {
    github.close();
    await rm(cwd, { recursive: true, force: true });
  }
}
