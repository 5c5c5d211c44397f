import { startGitHub } from "../stand-ins/github/index.ts";
import { tempFolder } from "../support/folders.ts";
import { cliPath } from "../support/processes.ts";
import { compare, execute } from "./measure.ts";
import { bumpInRepository } from "./workloads.ts";

export default async function () {
  const github = await startGitHub({ latencyMs: 50 });
  const [small, large] = [50, 50_000].map((size) => bumpInRepository(github, size));
  const cli = await cliPath();
  const apply = async ({ files }) => {
    const before = github.requests.length;
    await execute(process.execPath, [cli, "apply"], { cwd: tempFolder(files) });
    return github.requests.length - before;
  };
  const [bump, again] = [await apply(large), await apply(large)];
  large.checkAndUndo();
  const job = (workload) => () => apply(workload).then(workload.checkAndUndo);
  const times = await compare({ small: job(small), large: job(large) });
  await github.close();
  const detail = `${Math.round(times.large)} ms against ${Math.round(times.small)} ms`;
  return [
    { name: "a bump in 50,000 files", value: bump, unit: "requests", atMost: 15 },
    { name: "a run with nothing to change", value: again, unit: "requests", atMost: 6 },
    { name: "a bump in 50,000 files ÷ in 50", value: times.large / times.small, unit: "×", atMost: 1.5, detail },
  ];
}
