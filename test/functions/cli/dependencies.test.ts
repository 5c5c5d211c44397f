import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { printDiscovered } from "../../../functions/cli/render/dependencies.ts";
import { startRegistry } from "../../stand-ins/oci.ts";
import { tempFolder } from "../../support/folders.ts";
import { bumpline } from "../../support/processes.ts";

let [registry, host] = [];
beforeAll(async () => {
  registry = await startRegistry();
  host = registry.host;
  for (const tag of ["1.0", "1.1", "2.0"]) registry.push("app", tag);
});
afterAll(() => registry.close());

it("discover lists dependencies with no network", async () => {
  const cwd = tempFolder({ "a/Dockerfile": `\nFROM ${host}/app:1.0\nFROM $BASE\n` });
  const { code, stdout } = await bumpline(["discover", "--json"], { cwd });
  const place = { crawler: "dockerfile", file: "a/Dockerfile" };
  expect([code, registry.requests]).toEqual([0, []]);
  expect(JSON.parse(stdout).dependencies).toEqual([
    { ...place, line: 2, name: `${host}/app`, current: "1.0" },
    { ...place, line: 3, name: "$BASE", current: "", skipped: "its name comes from a variable or a template" },
  ]);
});

it("outdated prints a table, and says by its exit code what it found", async () => {
  const images = ["app:1.0", "app:1.0", "app:2.0", "app:edge", "gone:1.0"];
  const cwd = tempFolder({ Dockerfile: images.map((image) => `FROM ${host}/${image}\n`).join("") });
  const { code, stdout } = await bumpline(["outdated", "--exit-code"], { cwd });
  expect(code).toBe(2);
  expect(stdout.replaceAll(`${host}/`, "").replace(/ {2,}/g, " | ").split("\n")).toEqual([
    "Cannot be updated | Where | Why",
    expect.stringMatching(/^app \| Dockerfile:4 \| "edge" is no version/),
    "",
    "Could not be looked up | Where | Why",
    expect.stringMatching(/^gone \| Dockerfile:5 \| ./),
    "",
    "Dependency | Current | Latest | Update | Where",
    "app | 1.0 | 2.0 | major | Dockerfile:1 and 1 more",
    "",
    "5 dependencies: 2 behind, 1 up to date, 1 skipped, 1 failed.",
    expect.stringContaining("bumpline init"),
    "",
  ]);
});

it("apply points to init, whose manifest changes only versions", async () => {
  const cwd = tempFolder({ Dockerfile: `FROM ${host}/app:1.0\n` });
  expect(await bumpline(["apply"], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("bumpline init"),
  });
  expect((await bumpline(["init"], { cwd })).stdout).toContain(
    "wrote updatecli.d/dependencies.yaml: dockerfile found 1 dependency",
  );
  expect(await bumpline(["apply"], { cwd })).toMatchObject({ code: 0, stderr: "" });
  expect(readFileSync(join(cwd, "Dockerfile"), "utf8")).toBe(`FROM ${host}/app:2.0\n`);
  const { code, stdout } = await bumpline(["outdated", "--exit-code", "--json"], { cwd });
  expect([code, JSON.parse(stdout).dependencies]).toMatchObject([0, [{ current: "2.0", latest: "2.0" }]]);
});

it("gives a cell a line of its own when the terminal is too narrow for it", () => {
  const printed = [];
  const terminal = { width: 45, print: (text) => printed.push(text), paint: (_, text) => text };
  const found = (file) => ({ name: "app", current: "1.0", crawler: "helm", file, line: 1 });
  printDiscovered([found("values.yaml"), found("charts/web/values.yaml")], terminal);
  expect(printed[0].split("\n").slice(1)).toEqual([
    "app         1.0      helm     values.yaml:1",
    "app         1.0      helm",
    "    charts/web/values.yaml:1",
  ]);
});
