import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { transitionsOf } from "../stand-ins/aws/step-functions.ts";
import { deploy } from "../support/aws/deployment.ts";
import { addProject, applying } from "../support/aws/projects.ts";
import { built } from "../support/built.ts";
import { runProgram } from "../support/processes.ts";
import { bareNode, compare, execute } from "./measure.ts";

const BUNDLES = ["api", "edge", "pipeline", "task"];

/** Functions are loaded as Lambda does. The task has no exports: without its ticket it loads, says so and ends. */
function loader(name, folder) {
  const file = join(folder, "index.js");
  if (name !== "task") return () => execute(process.execPath, ["-e", `import("${pathToFileURL(file)}")`]);
  return async () => {
    const { stdout, stderr } = await runProgram(process.execPath, [file]);
    if (!stdout.includes("BUMPLINE_TICKET")) throw new Error(`the task did not load: ${stdout}${stderr}`);
  };
}

async function bundles() {
  const folders = Object.fromEntries(await Promise.all(BUNDLES.map(async (name) => [name, await built(name)])));
  const loaders = Object.fromEntries(BUNDLES.map((name) => [name, loader(name, folders[name])]));
  const times = await compare({ node: bareNode, ...loaders }, 11);
  return BUNDLES.flatMap((name) => {
    const bytes = readdirSync(folders[name]).reduce((sum, file) => sum + statSync(join(folders[name], file)).size, 0);
    const detail = `${Math.round(times[name])} ms against ${Math.round(times.node)} ms`;
    return [
      { name: `${name} bundle, size`, value: bytes / 1e6, unit: "MB" },
      { name: `${name} bundle, load`, value: times[name] / times.node, unit: "× node -e 0", atMost: 4, detail },
    ];
  });
}

const RUNS = [
  { name: "one YAML bump", manifests: 1, transitions: 25, tasks: 0 },
  { name: "10 YAML bumps", manifests: 10, transitions: 25, tasks: 0 },
  { name: "10 bumps with a script each", manifests: 10, command: "scripts/lock.sh", transitions: 30, tasks: 1 },
];

async function runs() {
  const site = await deploy();
  const rows = [];
  try {
    for (const [at, { name, manifests, command, transitions, tasks }] of RUNS.entries()) {
      const { bump } = addProject(site.github, `bench-${at}`);
      const files = Array.from({ length: manifests }, (_, id) => [`${id}.yaml`, bump({ id: `bump-${id}`, command })]);
      await site.push("bench", applying(Object.fromEntries(files)));
      site.aws.taskStarts.length = 0;
      site.aws.requests.length = 0;
      const run = await site.run("bench");
      if (run.result !== "changed") throw new Error(`${name}: ${JSON.stringify(run.error ?? run.pipelines)}`);
      const calls = (operation) =>
        site.aws.requests.filter(({ headers }) => operation.test(headers["x-amz-target"])).length;
      rows.push(
        { name, value: transitionsOf(run.execution), unit: "state transitions", atMost: transitions },
        { name, value: site.aws.taskStarts.length, unit: "task starts", atMost: tasks },
        { name, value: calls(/PutItem/), unit: "table writes", detail: `and ${calls(/GetItem|Query/)} reads` },
      );
    }
  } finally {
    await site.close();
  }
  return rows;
}

export default async () => [...(await bundles()), ...(await runs())];
