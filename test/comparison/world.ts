import { startCrates } from "../stand-ins/crates.ts";
import { startGitHub } from "../stand-ins/github/index.ts";
import { addReleases, addTags } from "../stand-ins/github/reads.ts";
import { startGoProxy } from "../stand-ins/go.ts";
import { helmIndex, startHelmRepository } from "../stand-ins/helm.ts";
import { startMaven } from "../stand-ins/maven.ts";
import { startNpm } from "../stand-ins/npm.ts";
import { startRegistry } from "../stand-ins/oci.ts";
import { startPypi } from "../stand-ins/pypi.ts";
import { serve } from "../stand-ins/serve.ts";
import { startTerraformRegistry } from "../stand-ins/terraform.ts";

const TOKEN = "stand-in-token";
const LOGIN = "reader:stand-in-password";
export const START = "2021-01-01T00:00:00Z";

const day = (number) => new Date(Date.parse(START) + number * 86_400_000).toISOString();
const yesterday = () => new Date(Date.now() - 86_400_000).toISOString();
const dated = (names) => Object.fromEntries(names.split(" ").map((name, at) => [name, day(at + 1)]));

/** The services that both tools ask. `addresses` gives what each `<name>` in a case stands for. */
export async function startWorld() {
  const servers = {
    github: await startReleases(),
    registry: await startImages({ auth: "bearer", pageSize: 4 }),
    "private-registry": await startImages({ auth: "bearer", login: LOGIN }),
    "basic-registry": await startImages({ auth: "basic", login: LOGIN }),
    charts: await startHelmRepository(helmIndex(charts())),
    "private-charts": await startHelmRepository(helmIndex(charts()), { login: LOGIN }),
    "token-charts": await serve(({ headers }) =>
      headers.authorization === `Bearer ${TOKEN}` ? { body: helmIndex(charts()) } : { status: 401 },
    ),
    npm: await startNpm(npmPackages()),
    "private-npm": await startNpm(npmPackages(), { token: TOKEN }),
    pypi: await startPypi(pythonProjects()),
    maven: await startMaven(mavenArtifacts()),
    goproxy: await startGoProxy(goModules()),
    crates: await startCrates(crates()),
    "private-crates": await startCrates(crates(), { authorization: `Token ${TOKEN}` }),
    terraform: await startTerraformRegistry({
      "acme/cloud": ["1.9.0", "2.0.0", "1.10.0", "3.0.0-beta1"],
      "acme/network/aws": ["5.10.0", "5.9.0"],
    }),
    web: await serve(answerWeb),
  };
  const addresses = Object.entries(servers).map(([name, server]) => [name, server.host ?? server.url]);
  return {
    github: servers.github,
    addresses: {
      ...Object.fromEntries(addresses),
      certificate: servers.terraform.certificateFile,
      "private-npm-host": new URL(servers["private-npm"].url).host,
    },
    takeFaults: () => Object.values(servers).flatMap(({ errors }) => errors.splice(0)),
    close: () => Promise.all(Object.values(servers).map((server) => server.close())),
  };
}

async function startReleases() {
  const github = await startGitHub();
  github.addToken(TOKEN);
  const add = (name) => {
    const repository = github.addRepository(`acme/${name}`);
    repository.commit({ "README.md": `# ${name}\n` }, { date: START });
    return repository;
  };
  addReleases(add("tool"), [
    "v1.9.0",
    "v1.10.3",
    { name: "v2.0.0", title: "Second edition", latest: true },
    { name: "v1.10.4", title: "Backport" },
    { name: "v2.1.0-rc.1", prerelease: true },
    { name: "v3.0.0", draft: true },
  ]);
  addReleases(add("mono"), ["@acme/cli/4.5.3", "chart-1.2.0", "@acme/cli/4.10.0", "chart-1.1.9", "@acme/core/9.0.0"]);
  addReleases(add("previews"), [{ name: "v0.1.0-beta", prerelease: true }]);
  addReleases(add("many"), ["v9.0.0", ...Array.from({ length: 120 }, (_, at) => `v1.${at}.0`)]);
  add("empty");
  const tagged = add("tagged");
  const tags = Object.entries(dated("v1.2.0 v1.10.0 v2.0.0-rc.1 v1.9.0"));
  addTags(
    tagged,
    tags.map(([name, date]) => ({ name, date, annotated: name === "v1.10.0" })),
  );
  for (const [branch, date] of Object.entries(dated("release-1.10 release-1.9 v2.0 v1.5"))) {
    tagged.commit({ "branch.txt": branch }, { branch, from: "main", date });
  }
  return github;
}

async function startImages(options) {
  const registry = await startRegistry(options);
  const both = ["linux/amd64", "linux/arm64", "linux/arm/v7"];
  for (const tag of "1.9.0 1.10.0 1.10.0-alpine 1.9.0-alpine latest".split(" ")) registry.push("team/app", tag, both);
  registry.push("team/app", "2.0.0", ["linux/amd64"]);
  registry.push("team/lone", "1.0.0", "linux/amd64");
  for (const tag of "0.9.0 0.10.0 1.0.0-rc.1 0.5.0_build.1".split(" "))
    registry.push("charts/cache", tag, "linux/amd64");
  return registry;
}

const charts = () => ({
  cache: { "2.0.0-rc.1": day(9), "1.10.0": yesterday(), "1.9.0": day(2), "1.9.1": day(5), "0.1.0": day(1) },
  prefixed: dated("v1.2.0 v1.10.0"),
});

const npmPackages = () => ({
  widget: { latest: "1.10.0", versions: { ...dated("1.2.0 1.9.0 2.0.0-beta.1"), "1.10.0": yesterday() } },
  "@acme/widget": { latest: "3.0.0", versions: dated("3.0.0 4.0.0") },
});

const pythonProjects = () => ({
  gadget: { latest: "1.10.0", versions: dated("1.4.2 1.9.0 1.10.0 1.11.0 2.0rc1 2.1.dev3"), yanked: ["1.11.0"] },
  patched: { latest: "1.2.post1", versions: dated("1.1 1.2 1.2.post1") },
  early: { latest: "0.2b1", versions: dated("0.1a1 0.2b1") },
  fresh: { latest: "2.0", versions: { "1.0": day(1), "2.0": yesterday() } },
});

const mavenArtifacts = () => ({
  "org.acme:lib": { latest: "2.0.0-M1", release: "1.10.0", versions: dated("1.2.0 1.10.0 1.9.1 2.0.0-M1") },
  "org.acme:plain": { release: "1.1", versions: dated("1.0 1.1") },
});

const goModules = () => ({
  "example.com/Acme/mod": { ...dated("v1.2.0 v1.9.0 v1.11.0-rc.1"), "v1.10.0": yesterday() },
  "example.com/untagged": dated("v0.0.0-20210102000000-0123456789ab"),
  "example.com/fresh": { "v1.0.0": yesterday() },
});

const crates = () => ({ gizmo: { versions: dated("1.2.0 1.9.0 1.10.0 1.11.0"), yanked: ["1.11.0"] } });

const PAGES = {
  "/version.txt": "1.2.3\n",
  "/values.yaml": "image:\n  tag: 4.5.6\n",
  "/index.json": '[{"version":"v22.1.0","lts":false},{"version":"v20.9.0","lts":"Iron"}]',
  "/tool.toml": '[tool]\nversion = "7.8.9"\n',
  "/pom.xml": "<project><version>3.2.1</version></project>",
  "/empty": "",
};

function answerWeb({ path, query, method, headers, body }) {
  if (path === "/moved") return { status: 302, headers: { location: "/version.txt" } };
  if (path === "/echo") return { body: `${method} ${headers["x-note"] ?? ""} ${body}` };
  if (path === "/status") return { status: Number(query.get("code")), body: "status" };
  return path in PAGES ? { body: PAGES[path], headers: { "x-version": "1.2.3" } } : undefined;
}
