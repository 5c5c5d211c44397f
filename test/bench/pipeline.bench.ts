import { createHttpClient } from "../../core/clients/http/client.ts";
import { startGitHub } from "../stand-ins/github/index.ts";
import { tempFolder } from "../support/folders.ts";
import { cliPath } from "../support/processes.ts";
import { bareNode, compare, execute } from "./measure.ts";
import { oneStep, releaseManifests } from "./workloads.ts";

async function diff(cwd, changes, env) {
  const { stdout } = await execute(process.execPath, [await cliPath(), "diff"], { cwd, env });
  if (!stdout.includes(`: ${changes} would change`)) throw new Error(`expected ${changes} changes:\n${stdout}`);
}

async function manyManifests() {
  const github = await startGitHub({ latencyMs: 50 });
  const cwd = tempFolder(releaseManifests(github, 50));
  await diff(cwd, 50, github.env);
  const urls = github.requests.map(({ origin, path, query }) => `${origin}${path}?${query}`);
  const http = createHttpClient();
  const times = await compare({
    bumpline: () => diff(cwd, 50, github.env),
    async serial() {
      for (const url of urls) await http({ url });
    },
  });
  await github.close();
  const detail = `${Math.round(times.bumpline)} ms against ${Math.round(times.serial)} ms for ${urls.length} requests`;
  return {
    name: "50 manifests ÷ their requests in turn",
    value: times.bumpline / times.serial,
    unit: "×",
    atMost: 0.2,
    detail,
  };
}

async function startUp() {
  const cwd = tempFolder(oneStep);
  const times = await compare({ bumpline: () => diff(cwd, 1), node: bareNode }, 21);
  const detail = `${Math.round(times.bumpline)} ms against ${Math.round(times.node)} ms`;
  return { name: "one-step manifest ÷ node -e 0", value: times.bumpline / times.node, unit: "×", atMost: 4, detail };
}

function localManifests(count) {
  const manifest = (at) => `sources: { v: { kind: yaml, spec: { file: new.yaml, key: v } } }
targets: { t: { kind: yaml, spec: { file: data/${at}.yaml, key: v } } }`;
  const pairs = Array.from({ length: count }, (_, at) => [
    [`updatecli.d/${at}.yaml`, manifest(at)],
    [`data/${at}.yaml`, "v: 1.0.0\n"],
  ]);
  return [tempFolder({ "new.yaml": "v: 2.0.0\n", ...Object.fromEntries(pairs.flat()) }), count];
}

function largeFile(keys) {
  const filler = Array.from({ length: keys }, (_, at) => `key${at}: value ${at} # note\n`).join("");
  return [tempFolder({ ...oneStep, "app.yaml": filler + oneStep["app.yaml"] }), 1];
}

async function growth(name, workload, size) {
  const [small, large] = [workload(size), workload(size * 10)];
  const times = await compare({ small: () => diff(...small), large: () => diff(...large) }, 3);
  const detail = `${Math.round(times.large)} ms against ${Math.round(times.small)} ms`;
  return { name: `${size * 10} ÷ ${size} ${name}`, value: times.large / times.small, unit: "×", atMost: 11, detail };
}

export default async function () {
  return [
    await manyManifests(),
    await startUp(),
    await growth("manifests", localManifests, 500),
    await growth("keys in the edited file", largeFile, 20_000),
  ];
}
