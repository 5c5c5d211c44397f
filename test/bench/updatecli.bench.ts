/** The same work by both tools, against the same stand-in. Needs `UPDATECLI_BIN`. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { startGitHub } from "../stand-ins/github/index.ts";
import { tempFolder } from "../support/folders.ts";
import { cliPath } from "../support/processes.ts";
import { execute, median, timed } from "./measure.ts";
import { bumpInRepository, largeCrd, largeEdit, largeValues, oneStep, releaseManifests } from "./workloads.ts";

async function sideBySide(name, { files, check }, atLeast, rounds) {
  const tools = {
    bumpline: [process.execPath, [await cliPath(), "apply"]],
    updatecli: [process.env.UPDATECLI_BIN, ["pipeline", "apply", "--disable-version-check"]],
  };
  const samples = { bumpline: [], updatecli: [] };
  for (let round = 0; round < rounds; round++) {
    for (const [tool, [program, args]] of Object.entries(tools)) {
      // A new temporary folder each time, as in a CI job: Updatecli keeps its clones there.
      const options = { cwd: tempFolder(files), env: { TMPDIR: tempFolder() }, memory: true };
      let peakMb;
      const ms = await timed(async () => {
        ({ peakMb } = await execute(program, args, options));
      });
      check(options.cwd);
      samples[tool].push({ ms, peakMb });
    }
  }
  const of = (tool, key) => median(samples[tool].map((sample) => sample[key]));
  const both = (key, unit) =>
    `${Math.round(of("bumpline", key))} ${unit} against ${Math.round(of("updatecli", key))} ${unit}`;
  return [
    {
      name: `${name}: times faster`,
      value: of("updatecli", "ms") / of("bumpline", "ms"),
      unit: "×",
      atLeast,
      detail: both("ms", "ms"),
    },
    {
      name: `${name}: peak memory ÷ Updatecli's`,
      value: of("bumpline", "peakMb") / of("updatecli", "peakMb"),
      unit: "×",
      atMost: 1,
      detail: both("peakMb", "MB"),
    },
  ];
}

const holds = (file, text) => (folder) => {
  if (!readFileSync(join(folder, file), "utf8").includes(text)) throw new Error(`${file} was not bumped`);
};

export default async function () {
  if (!process.env.UPDATECLI_BIN) {
    console.log("  skipped: UPDATECLI_BIN does not name an Updatecli");
    return [];
  }
  const github = await startGitHub({ latencyMs: 50 });
  const many = releaseManifests(github, 50);
  const single = Object.fromEntries(Object.entries(many).filter(([path]) => path.endsWith("/0.yaml")));
  const large = bumpInRepository(github, 50_000);
  const isBumped = holds("app.yaml", "2.0.0");
  const rows = [
    ...(await sideBySide("50 manifests", { files: many, check: holds("data/49.yaml", "v1.19.0") }, 12, 5)),
    ...(await sideBySide("a bump in 50,000 files", { files: large.files, check: large.checkAndUndo }, 5, 3)),
    ...(await sideBySide("one manifest", { files: single, check: holds("data/0.yaml", "v1.19.0") }, 1.2, 11)),
    ...(await sideBySide("one local step", { files: oneStep, check: isBumped }, 1, 11)),
    ...(await sideBySide("one edit of a 1 MB CRD", { files: largeEdit(largeCrd), check: isBumped }, 2, 7)),
    ...(await sideBySide("one edit of 1 MB of values", { files: largeEdit(largeValues), check: isBumped }, 2, 3)),
  ];
  await github.close();
  return rows;
}
