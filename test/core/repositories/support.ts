import { onTestFinished as afterThisTest, expect } from "vitest";
import { stringify } from "yaml";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { addReleases } from "../../stand-ins/github/reads.ts";
import { isWrite } from "../../stand-ins/github/writes.ts";
import { runManifests } from "../../support/manifests.ts";

export const BRANCH = "updatecli_main_bump";
export const PINS = "# pinned\ntool: v1.0.0\nother: v1.0.0\n";
export const PERSON = { name: "A Reviewer", email: "reviewer@example.com" };

export const pin = (key, value, more = {}) => ({
  name: `Bump ${key} to ${value}`,
  kind: "yaml",
  scmid: "site",
  disablesourceinput: true,
  spec: { file: "pins.yaml", key: `$.${key}`, value },
  ...more,
});

export const script = (command, more = {}) => ({
  name: "Run a script",
  kind: "shell",
  scmid: "site",
  disablesourceinput: true,
  spec: { command },
  ...more,
});

/**
 * GitHub with `acme/tool`, which has releases, and `acme/site`, which pins it. `kind` is the scm's.
 * Concurrent tests pass their own `onTestFinished`.
 */
export async function setUp({ files = {}, kind = "github", onTestFinished = afterThisTest, ...settings } = {}) {
  const github = await startGitHub();
  onTestFinished(async () => {
    await github.close();
    expect(github.errors).toEqual([]);
  });
  const token = github.addToken("site-token-1234");
  const tool = github.addRepository("acme/tool", { files: { README: "" } });
  const site = github.addRepository("acme/site", { files: { "pins.yaml": PINS, ...files }, ...settings });
  const release = (...releases) => addReleases(tool, releases);
  release("v1.0.0", "v2.0.0");
  const location =
    kind === "github"
      ? { owner: "acme", repository: "site" }
      : { url: `${github.url}/acme/site.git`, username: "bot", password: token, workingbranch: true, force: true };

  /** By default it follows the tool's release. `action: null` leaves the pull request out. */
  function manifest({ scm = {}, action = kind === "github" ? {} : null, targets, ...rest } = {}) {
    const following = {
      sources: { release: { kind: "githubrelease", spec: { owner: "acme", repository: "tool" } } },
      targets: {
        tool: {
          name: "Bump tool to {{ source `release` }}",
          kind: "yaml",
          scmid: "site",
          spec: { file: "pins.yaml", key: "$.tool" },
        },
      },
    };
    const document = {
      name: "Bump the tool",
      pipelineid: "bump",
      scms: { site: { kind, spec: { ...location, branch: "main", ...scm } } },
      ...(targets ? { targets } : following),
      ...(action && { actions: { pull: { kind: "github/pullrequest", scmid: "site", spec: action } } }),
      ...rest,
    };
    return stringify(document, { lineWidth: 0 });
  }

  const env = { ...github.env, GITHUB_TOKEN: token };
  async function run(manifests = manifest(), options = {}) {
    const from = github.requests.length;
    const outcome = await runManifests(manifests, { ...options, env: { ...env, ...options.env } });
    const requests = github.requests.slice(from);
    const [pipeline] = outcome.report.pipelines;
    return { ...outcome, pipeline, publication: pipeline.publications[0], requests, writes: requests.filter(isWrite) };
  }

  return {
    ...{ github, token, tool, site, env, release, manifest, run },
    show: (path = "pins.yaml", branch = BRANCH) => site.gitBytes(["show", `${branch}:${path}`]).toString(),
    subjects: (branch = BRANCH) => site.git(["log", "--reverse", "--format=%s", `main..${branch}`]).split("\n"),
    states: () => site.pulls.map(({ state, mergedAt }) => (mergedAt ? "merged" : state)),
  };
}
