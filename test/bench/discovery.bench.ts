/** `discover` and `outdated` on a generated repository; beside Updatecli when `UPDATECLI_BIN` is set. */
import { crawlerNames } from "../../core/discovery/registry.ts";
import { helmIndex, startHelmRepository } from "../stand-ins/helm.ts";
import { startRegistry } from "../stand-ins/oci.ts";
import { tempFolder } from "../support/folders.ts";
import { cliPath } from "../support/processes.ts";
import { compare, execute } from "./measure.ts";

const LATENCY_MS = 50;
const DISTINCT = { images: 160, charts: 40 };

/** Each service has 50 files and 5 dependencies: four images, in three formats, and a chart. */
function repository(services, registry, charts) {
  const files = {};
  for (let at = 0; at < services; at++) {
    const image = (slot) => `${registry.host}/app${(at * 4 + slot) % DISTINCT.images}:1.0.0`;
    const own = {
      Dockerfile: `FROM ${image(0)} AS build\nCOPY . /src\nRUN make\n\nFROM ${image(1)}\nCOPY --from=build /app /app\n`,
      "compose.yaml": `services:\n  db:\n    image: ${image(2)}\n    ports:\n      - "5432:5432"\n`,
      "deploy/app.yaml": `apiVersion: apps/v1\nkind: Deployment\nmetadata:\n  name: app\nspec:\n  template:\n    spec:\n      containers:\n        - name: app\n          image: ${image(3)}\n`,
      "chart/Chart.yaml": `apiVersion: v2\nname: app\nversion: 0.1.0\ndependencies:\n  - name: chart${at % DISTINCT.charts}\n    repository: ${charts.url}\n    version: 1.0.0\n`,
    };
    for (let n = 0; n < 6; n++)
      own[`config/${n}.yaml`] = Array.from({ length: 30 }, (_, key) => `key${key}: value\n`).join("");
    for (let n = 0; n < 40; n++) own[`src/part${n % 4}/${n}.ts`] = `export const value = ${n};\n`;
    for (const [path, text] of Object.entries(own)) files[`services/${at}/${path}`] = text;
  }
  return tempFolder(files);
}

function expectCount(what, actual, expected) {
  if (actual !== expected) throw new Error(`${what}: ${actual}, where ${expected} were expected`);
}

export default async function () {
  const registry = await startRegistry({ latencyMs: LATENCY_MS });
  const names = (prefix, length) => Array.from({ length }, (_, at) => prefix + at);
  for (const name of names("app", DISTINCT.images)) for (const tag of ["1.0.0", "1.1.0"]) registry.push(name, tag);
  const versions = { "1.0.0": "2024-01-01T00:00:00Z", "1.1.0": "2024-02-01T00:00:00Z" };
  const index = helmIndex(Object.fromEntries(names("chart", DISTINCT.charts).map((name) => [name, versions])));
  const charts = await startHelmRepository(index, { latencyMs: LATENCY_MS });
  const [cwd, large] = [repository(100, registry, charts), repository(1000, registry, charts)];

  const cli = await cliPath();
  const bumpline = (command, folder, isCounted, expected) => async () => {
    const { stdout } = await execute(process.execPath, [cli, command, "--json"], { cwd: folder });
    expectCount(command, JSON.parse(stdout).dependencies.filter(isCounted).length, expected);
  };
  const discover = bumpline("discover", cwd, ({ skipped }) => !skipped, 500);
  const outdated = bumpline("outdated", cwd, ({ latest }) => latest === "1.1.0", 500);

  await outdated();
  const lookUps = registry.requests.filter(({ path }) => path.endsWith("/tags/list")).length + charts.requests.length;
  const sizes = await compare({ small: discover, large: bumpline("discover", large, Boolean, 5000) }, 3);
  const rows = [
    {
      name: "lists fetched for each distinct image and chart repository",
      value: lookUps / (DISTINCT.images + 1),
      atMost: 1,
    },
    {
      name: "discover, 50,000 files ÷ 5,000",
      value: sizes.large / sizes.small,
      unit: "×",
      atMost: 10,
      detail: both(sizes.large, sizes.small),
    },
    ...(await besideUpdatecli(cwd, discover, outdated)),
  ];
  await Promise.all([registry.close(), charts.close()]);
  return rows;
}

const both = (one, other) => `${Math.round(one)} ms against ${Math.round(other)} ms`;

async function besideUpdatecli(cwd, discover, outdated) {
  if (!process.env.UPDATECLI_BIN) {
    console.log("  skipped beside Updatecli: UPDATECLI_BIN does not name one");
    return [];
  }
  // The same crawlers and, as in `outdated`, no digests. Updatecli has no crawler for Kustomize.
  const crawlers = Object.fromEntries(crawlerNames.filter((name) => name !== "kustomize").map((name) => [name, {}]));
  for (const name of ["dockerfile", "dockercompose", "kubernetes"]) crawlers[name] = { digest: false };
  crawlers.helm = { digest: false, skippackaging: true };
  const config = `${tempFolder({ "all.yaml": JSON.stringify({ name: "All", autodiscovery: { crawlers } }) })}/all.yaml`;
  const updatecli = (command, count) => async () => {
    const args = [...command, "-c", config, "--disable-version-check"];
    const { stdout, stderr } = await execute(process.env.UPDATECLI_BIN, args, { cwd, env: { TMPDIR: tempFolder() } });
    expectCount(`updatecli ${command.join(" ")}`, count(stdout + stderr), 500);
  };
  const finding = await compare(
    {
      ours: discover,
      theirs: updatecli(["manifest", "show"], (output) => output.match(/^targets:/gm)?.length),
    },
    5,
  );
  const looking = await compare(
    {
      ours: outdated,
      theirs: updatecli(["pipeline", "diff"], (output) => Number(/Changed:\s+(\d+)/.exec(output)?.[1])),
    },
    1,
  );
  return [
    ["discover", finding, 3],
    ["outdated", looking, 10],
  ].map(([command, { ours, theirs }, atLeast]) => {
    return {
      name: `${command}, 5,000 files and 500 dependencies: times faster`,
      value: theirs / ours,
      unit: "×",
      atLeast,
      detail: both(ours, theirs),
    };
  });
}
