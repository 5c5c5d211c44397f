import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { kindNames } from "../../../core/kinds/registry.ts";
import { runProgram } from "../../support/processes.ts";
import { loadRealManifests } from "./real-manifests.ts";

const manifests = await loadRealManifests();
const supported = new Set([...kindNames, "github", "git", "github/pullrequest"]);

const missingFrom = ({ kinds }) =>
  kinds.filter((kind) => !supported.has(kind.toLowerCase())).map((kind) => `the kind "${kind}" is not supported`);

it.each(manifests)("$name passes, or names all that it misses and nothing else", (manifest) => {
  const missing = missingFrom(manifest);
  const causes = manifest.errors.map((error) => missing.find((cause) => error.includes(cause)) ?? error);
  expect(new Set(causes)).toEqual(new Set(missing));
  expect(manifest.valid).toBe(missing.length === 0);
});

it("passes all of them", () => {
  const passed = manifests.filter(({ valid }) => valid).length;
  console.log(`${passed} of ${manifests.length} real manifests pass validation`);
  expect(passed).toBe(manifests.length);
});

// `manifest validate` only reads, renders and checks; `manifest show` and `prepare` would clone.
describe.runIf(process.env.UPDATECLI_BIN)("beside Updatecli", () => {
  const COMMAND = ["manifest", "validate", "--experimental", "--disable-version-check"];

  /** Rendering reaches the network through one Sprig function only. */
  function looksUpHosts({ folder, path }) {
    const home = join(folder, dirname(path));
    const partials = readdirSync(home).filter((name) => /^_.*\.ya?ml$/.test(name));
    const files = [join(folder, path), ...partials.map((name) => join(home, name))];
    return files.some((file) => readFileSync(file, "utf8").includes("getHostByName"));
  }

  it("refuses nothing that Updatecli accepts, but for missing kinds", { timeout: 900_000 }, async () => {
    const groups = {};
    const reasons = [];
    for (const manifest of manifests) {
      const { folder, path, values, env, valid, name } = manifest;
      let group = "left out";
      if (!looksUpHosts(manifest)) {
        const args = [...COMMAND, "-c", path, ...values.flatMap((file) => ["-v", file])];
        const { code, stdout } = await runProgram(process.env.UPDATECLI_BIN, args, { cwd: folder, env });
        expect(stdout, name).toMatch(/successfully validated|detected in 1 manifest/);
        group = code === 0 ? (valid ? "both" : "only Updatecli") : valid ? "only Bumpline" : "neither";
        if (code !== 0) reasons.push(/^ERROR: (.*)/m.exec(stdout)?.[1]);
      }
      groups[group] = [...(groups[group] ?? []), manifest];
    }
    console.log(`Updatecli refuses:\n${reasons.join("\n")}`);
    console.log(Object.fromEntries(Object.entries(groups).map(([group, { length }]) => [group, length])));
    expect(groups.both.length).toBeGreaterThan(manifests.length / 2);
    const unexplained = groups["only Updatecli"]?.filter((manifest) => missingFrom(manifest).length === 0) ?? [];
    expect(unexplained.map(({ name, errors }) => [name, errors])).toEqual([]);
  });
});
