import { parse } from "yaml";
import { openIndex } from "../../core/catalogs/helm/chart-index.ts";
import { helmIndex, startHelmRepository } from "../stand-ins/helm.ts";
import { tempFolder } from "../support/folders.ts";
import { cliPath } from "../support/processes.ts";
import { compare, execute } from "./measure.ts";

const ENTRIES = 34_000;
const DATE = "2024-01-01T00:00:00.123456789Z";

/** About 20 MB of YAML, and the same data as JSON. */
function workload(chartCount) {
  const versions = Array.from(
    { length: ENTRIES / chartCount },
    (_, at) => `1.${Math.floor(at / 10)}.${at % 10}`,
  ).reverse();
  const names = Array.from({ length: chartCount }, (_, at) => `chart-${at}`);
  const each = (value) => Object.fromEntries(names.map((name) => [name, value(name)]));
  const [entry] = parse(helmIndex({ a: { "1.0.0": DATE } })).entries.a;
  const entries = each((name) =>
    versions.map((version) => ({ ...entry, name, version, urls: [`https://charts.example/${name}-${version}.tgz`] })),
  );
  return {
    yaml: helmIndex(each(() => Object.fromEntries(versions.map((version) => [version, DATE])))),
    json: JSON.stringify({ apiVersion: "v1", entries }),
    chart: names.at(-1),
    newest: versions[0],
  };
}

async function measure(label, chartCount) {
  const { yaml, json, chart, newest } = workload(chartCount);
  const repository = await startHelmRepository(Buffer.from(yaml));
  const manifest = `sources: { v: { kind: helmchart, spec: { url: "${repository.url}", name: ${chart} } } }`;
  const cwd = tempFolder({ "updatecli.yaml": manifest, "index.json": json });
  const cli = await cliPath();
  async function diff(memory) {
    const { stdout, peakMb } = await execute(process.execPath, [cli, "diff"], { cwd, memory });
    if (!stdout.includes(newest)) throw new Error(`expected ${newest}:\n${stdout}`);
    return peakMb;
  }
  const peakMb = await diff(true);
  const times = await compare({
    read: () => openIndex(yaml, "index.yaml")(chart),
    parse: () => JSON.parse(json),
    command: () => diff(false),
    script: () => execute(process.execPath, ["-e", 'JSON.parse(fs.readFileSync("index.json", "utf8"))'], { cwd }),
  });
  await repository.close();
  const ratio = (name, ours, theirs) => ({
    name: `${label}: ${name}`,
    value: ours / theirs,
    unit: "×",
    atMost: 5,
    detail: `${Math.round(ours)} ms against ${Math.round(theirs)} ms`,
  });
  return [
    ratio("reading ÷ JSON.parse", times.read, times.parse),
    ratio("the whole command ÷ a script that runs JSON.parse", times.command, times.script),
    {
      name: `${label}: peak memory`,
      value: peakMb,
      unit: "MB",
      atMost: 300,
      detail: `${(yaml.length / 1e6).toFixed(1)} MB index`,
    },
  ];
}

export default async function helm() {
  return [...(await measure("one chart of 100", 100)), ...(await measure("the only chart", 1))];
}
