import { startGitHub } from "../stand-ins/github/index.ts";
import { addReleases } from "../stand-ins/github/tags.ts";
import { helmIndex, startHelmRepository } from "../stand-ins/helm.ts";
import { startNpm } from "../stand-ins/npm.ts";
import { tempFolder } from "../support/folders.ts";
import { runProgram } from "../support/processes.ts";

const WORKFLOW = `on: push
jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
      - run: npm test
`;

const chart = (repository) => `apiVersion: v2
name: site
version: 1.0.0
dependencies:
  - name: redis
    version: 20.6.1
    repository: ${repository}
`;

const dated = (...versions) => Object.fromEntries(versions.map((version) => [version, "2025-01-01T00:00:00Z"]));
const published = (...versions) => ({ latest: versions.at(-1), versions: dated(...versions) });

/** The guide's project: a clone of acme/site, with a stand-in for each of its upstreams. */
export async function startProject() {
  const github = await startGitHub();
  const npm = await startNpm({ express: published("4.19.2", "4.21.2"), pino: published("9.6.0") });
  const charts = await startHelmRepository(helmIndex({ redis: dated("20.6.3", "20.6.1") }));
  const cache = github.addRepository("actions/cache");
  addReleases(cache, ["v4.2.0", "v4"]);
  addReleases(github.addRepository("actions/checkout"), ["v4.2.2", "v4", "v5.0.0", "v5"]);
  const files = {
    ".github/workflows/ci.yml": WORKFLOW,
    ".npmrc": `registry=${npm.url}/\n`,
    "chart/Chart.yaml": chart(charts.url),
    "package.json": JSON.stringify({ name: "site", dependencies: { express: "^4.19.2", pino: "^9.6.0" } }, null, 2),
  };
  const site = github.addRepository("acme/site", { files });
  const folder = tempFolder();
  await runProgram("git", ["clone", `${github.url}/acme/site.git`, folder]);
  const hosts = [npm, charts].map(({ url }) => new URL(url).host);
  return {
    folder,
    site,
    cache,
    env: { ...github.env, BUMPLINE_ALLOWED_HOSTS: hosts.join() },
    token: github.addToken("token-of-the-guide"),
    close: () => Promise.all([github, npm, charts].map((server) => server.close())),
  };
}
