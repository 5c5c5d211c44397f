/** Repositories and manifests for runs on the stand-ins. */
import { addReleases } from "../../stand-ins/github/reads.ts";

export const TOKEN = "pipeline-secret-token";

/** JSON is YAML. The token's template needs quotes that JSON does not escape. */
export const manifest = (name, parts) =>
  JSON.stringify({ name, pipelineid: name, ...parts }, null, 1).replaceAll(
    "$TOKEN",
    "{{ requiredEnv `GITHUB_TOKEN` }}",
  );

export const shell = (command, rest = {}) => ({ kind: "shell", spec: { command }, ...rest });

const FILES = {
  "app.yaml": "# The tool\nversion: v1.0.0 # pinned\nother: 1.10\n",
  "lock.txt": "v1.0.0\n",
  "scripts/lock.sh": { mode: "100755", content: '#!/bin/sh\necho "$1" > lock.txt\necho locked "$1"\n' },
};

/** A private repository to keep up to date, and another whose releases it follows. */
export function addProject(github, name, files = {}) {
  github.addToken(TOKEN);
  const upstream = github.addRepository(`acme/${name}-tool`);
  const repository = github.addRepository(`acme/${name}`, { private: true });
  const date = "2026-01-01T00:00:00Z";
  upstream.commit({ README: "" }, { date });
  addReleases(upstream, ["v1.0.0", "v1.2.0"]);
  repository.commit({ ...FILES, ...files }, { date });

  const author = { user: "Bumper", email: "bumper@example.com" };
  const scms = {
    github: { kind: "github", spec: { owner: "acme", repository: name, branch: "main", token: "$TOKEN", ...author } },
    git: {
      kind: "git",
      spec: { url: `${github.url}/acme/${name}.git`, branch: "main", username: "x", password: "$TOKEN", ...author },
    },
  };

  /** A release, a condition and a YAML edit, and with `command` a shell target after them. */
  function bump({ id = "tool", scm = "github", command } = {}) {
    const scmid = "repo";
    return manifest(id, {
      scms: { repo: scms[scm] },
      sources: {
        release: { kind: "githubrelease", spec: { owner: "acme", repository: `${name}-tool`, token: "$TOKEN" } },
      },
      conditions: {
        pinned: {
          kind: "yaml",
          scmid,
          disablesourceinput: true,
          spec: { file: "app.yaml", key: "$.other", value: "1.10" },
        },
      },
      targets: {
        pin: { name: "Pin the tool", kind: "yaml", scmid, spec: { file: "app.yaml", key: "$.version" } },
        ...(command && { lock: shell(command, { name: "Lock the tool", scmid }) }),
      },
      ...(scm === "github" && { actions: { pull: { kind: "github/pullrequest", scmid } } }),
    });
  }

  return { repository, upstream, scms, bump };
}

export const applying = (manifests, rest) => ({ manifests, mode: "apply", secrets: { GITHUB_TOKEN: TOKEN }, ...rest });

/** The commits that runs have added, by branch. Trees are compared by their hashes. */
export function commitsIn(repository) {
  const branches = repository.git(["for-each-ref", "--format=%(refname:short)", "refs/heads"]).split("\n");
  const log = (branch) => repository.git(["log", "-z", "--format=%T %an <%ae>%n%B", branch, "--min-parents=1"]);
  return Object.fromEntries(
    branches.flatMap((branch) => (log(branch) ? [[branch, log(branch).split("\0").filter(Boolean)]] : [])),
  );
}
