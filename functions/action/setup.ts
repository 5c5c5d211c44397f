/** The Action in `setup/`: puts the command on the job's path, run by the runner's own Node. */
import { appendFileSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { EOL, tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { invalid, messageOf } from "../../core/base/errors.ts";
import { decodeText } from "../../core/base/text/encoding.ts";
import { isNewerUpdatecli, MATCHED_UPDATECLI } from "../../core/manifest/updatecli-version.ts";
import project from "../../package.json" with { type: "json" };
import { annotate, readInput } from "./runner.ts";

const { env } = process;

function askedVersion(): string | undefined {
  const [version, path] = [readInput(env, "version"), readInput(env, "version-file")];
  if (version || !path) return version;
  const { text } = decodeText(readFileSync(path), path);
  const pattern = basename(path) === ".tool-versions" ? /^updatecli\s+(?:\S*-)?(v?\d\S*)/m : /(?:^|\s)(v?\d+\.\S*)/;
  const [, found] = pattern.exec(text) ?? [];
  if (!found) throw invalid(`${path} holds no version of Updatecli`);
  return found;
}

function writeLaunchers(folder: string, script: string): void {
  const words = [process.execPath, script];
  const forSh = words.map((word) => `'${word.replaceAll("'", String.raw`'\''`)}'`).join(" ");
  const forCmd = words.map((word) => `"${word.replaceAll("%", "%%")}"`).join(" ");
  for (const name of ["bumpline", "updatecli"]) {
    writeFileSync(join(folder, name), `#!/bin/sh\nexec ${forSh} "$@"\n`, { mode: 0o755 });
    if (process.platform === "win32") writeFileSync(join(folder, `${name}.cmd`), `@${forCmd} %*\r\n`);
  }
}

try {
  if (!env.GITHUB_PATH) throw invalid("GITHUB_PATH is not set: this program runs as a step of a workflow");
  const version = askedVersion();
  if (version && isNewerUpdatecli(version)) {
    annotate("warning", `The workflow asks for Updatecli ${version}, and Bumpline matches ${MATCHED_UPDATECLI}.`);
  }
  const folder = mkdtempSync(join(env.RUNNER_TEMP || tmpdir(), "bumpline-bin-"));
  writeLaunchers(folder, fileURLToPath(new URL("../cli/main.js", import.meta.url)));
  appendFileSync(env.GITHUB_PATH, folder + EOL);
  console.log(`Bumpline ${project.version} is on the path, as bumpline and as updatecli.`);
} catch (error) {
  annotate("error", messageOf(error));
  process.exitCode = 1;
}
