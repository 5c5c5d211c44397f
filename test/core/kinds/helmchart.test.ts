import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { openIndex } from "../../../core/catalogs/helm/chart-index.ts";
import { dependency, lockDigest } from "../../../core/kinds/helmchart/lock-digest.ts";
import { folderTree } from "../../../core/workspace/folder.ts";
import { createShell } from "../../../core/workspace/shell/index.ts";
import { StagedWorkspace } from "../../../core/workspace/staged.ts";
import { helmIndex, startHelmRepository } from "../../stand-ins/helm.ts";
import { startRegistry } from "../../stand-ins/oci.ts";
import { tempFolder } from "../../support/folders.ts";
import { daysAgo, started, stepsOf } from "./remote/support.ts";

const index = helmIndex({
  "app-extra": { "9.0.0": daysAgo(9) },
  app: { "1.9.0": daysAgo(30), "2.0.0-rc.1": daysAgo(3), "1.10.0": daysAgo(1) },
});

describe("looking up a chart", () => {
  test("in an index", async () => {
    const { url } = await started(startHelmRepository(index, { login: "ann:secret" }));
    const { value, met } = stepsOf("helmchart", {
      url: `${url}/charts/`,
      name: "app",
      username: "ann",
      password: "secret",
    });
    expect(await value({})).toBe("1.10.0");
    expect(await value({ versionfilter: { pattern: "~1.9" } })).toBe("1.9.0");
    expect(await value({ versionfilter: { kind: "latest" } })).toBe("2.0.0-rc.1");
    expect(await value({ age: { minimum: "1w" } })).toBe("1.9.0");
    await expect(value({ name: "constructor" })).rejects.toThrow('has no chart "constructor"');
    await expect(value({ password: "wrong" })).rejects.toMatchObject({ fault: "denied" });
    const found = ["1.9.0", "^1", "", "99.0.0", "what?"].map((version) => met({ version }));
    expect(await Promise.all(found)).toEqual([true, true, true, false, false]);
  });

  test("in a file, however it was saved", async () => {
    const files = { "repo/index.yaml": Buffer.from(`\uFEFF${index.replaceAll("\n", "\r\n")}`, "utf16le") };
    const { value } = stepsOf("helmchart", { name: "app" }, { files });
    for (const url of ["repo", "file://./repo/index.yaml"]) expect(await value({ url })).toBe("1.10.0");
  });

  test("in a registry", async () => {
    const registry = await started(startRegistry({ auth: "bearer" }));
    for (const tag of ["1.9.0", "1.10.0", "1.2.0_b1"]) registry.push("charts/app", tag);
    const { value, met } = stepsOf("helmchart", { url: `oci://${registry.host}/charts/`, name: "app" });
    expect(await value({})).toBe("1.10.0");
    expect([await met({ version: "1.2.0+b1" }), await met({ version: "3.0.0" })]).toEqual([true, false]);
    await expect(value({ age: { minimum: "1d" } })).rejects.toThrow("age: is not supported");
  });
});

describe("reading an index", () => {
  const versionsIn = async (text) => (await openIndex(text, "index.yaml")("app"))?.map(({ version }) => version);

  test.each([
    "  app:\n  - version: 1.10",
    "  'app': # note\n    -\n      version: \"1.10\"\n# note",
    "  app:\n  - version: 1.10 # note",
    "  app:\n  - version:\n      1.10",
    "  app:\n  - version: >-\n      1.10",
    "  app:\n  - { version: 1.10 }\n  - name: app",
    "  app: [{ version: 1.10 }]",
    "  { app: [{ version: 1.10 }] }",
    "  base:\n  - &base\n    version: 1.10\n  app:\n  - <<: *base",
    "  base: &base\n  - version: 1.10\n  app: *base",
    "  base:\n  - notes: |\n      app:\n      - version: 7\n  app:\n  - version: 1.10",
  ])("laid out as %j", async (entries) => {
    expect((await versionsIn(`---\napiVersion: v1\nentries:\n${entries}\n`)).filter(Boolean)).toEqual(["1.10"]);
  });

  test.each(["", "<html>", "entries: {}", "apiVersion: v1\nentries: ["])("refuses %j", (text) =>
    expect(versionsIn(text)).rejects.toThrow("is not a Helm index"),
  );

  test("agrees with whatever wrote it", async () => {
    const piece = fc.constantFrom("\n", " ", "version: 7", "- ", "app:", "#", "'", '"', "long words ".repeat(5));
    const notes = fc.array(piece).map((pieces) => pieces.join(""));
    const version = fc.constantFrom("1.10", "1.2.3", "v2.0.0-rc.1+b", "2024-01-01");
    const chart = fc.array(
      fc.record({ notes, version, dependencies: fc.array(fc.record({ version }), { maxLength: 2 }) }),
      { maxLength: 3 },
    );
    const style = fc.record({
      indent: fc.integer({ min: 2, max: 4 }),
      indentSeq: fc.boolean(),
      collectionStyle: fc.constantFrom("any", "any", "flow"),
      defaultStringType: fc.constantFrom("PLAIN", "QUOTE_DOUBLE"),
    });
    const property = fc.asyncProperty(
      fc.record({ a: chart, app: chart, z: chart }),
      style,
      async (entries, options) => {
        const yaml = stringify({ apiVersion: "v1", entries }, options);
        for (const text of [yaml, yaml.replaceAll("\n", "\r\n"), JSON.stringify({ apiVersion: "v1", entries })]) {
          expect(await versionsIn(text)).toEqual(entries.app.map((entry) => entry.version));
        }
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe("the target", () => {
  const chart = 'name: app\r\nversion: 1.2.3 # ours\r\nappVersion: "2.0.0"\r\n';
  const files = { "c/Chart.yaml": chart, "c/values.yaml": "image:\n  tag: 2.0.0 # theirs\n" };
  const { target } = stepsOf("helmchart", { name: "c", key: "$.image.tag" }, { files, input: "2.0.1" });
  const read = ({ folder }, path) => readFileSync(join(folder, "c", path), "utf8");

  test("sets the value, raises the version, and then changes nothing", async () => {
    const outcome = await target({ appversion: true });
    expect(read(outcome, "values.yaml")).toBe("image:\n  tag: 2.0.1 # theirs\n");
    expect(read(outcome, "Chart.yaml")).toBe(chart.replace("1.2.3", "1.3.0").replace("2.0.0", "2.0.1"));
    expect(outcome.transitions.filter(({ derived }) => derived)).toMatchObject([{ from: "1.2.3", to: "1.3.0" }]);
    expect((await target({ appversion: true }, { folder: outcome.folder })).changed).toEqual([]);
  });

  test.each([
    ["none", "2.0.1", "1.2.3"],
    ["major,patch", "2.0.1", "2.0.1"],
    ["auto", "2.0.1", "1.2.4"],
    ["auto", "^3.0.0", "2.0.0"],
    ["auto", "edge", "1.3.0"],
  ])("versionincrement %s with %s gives %s", async (versionincrement, value, version) => {
    expect(read(await target({ versionincrement, value }), "Chart.yaml")).toBe(chart.replace("1.2.3", version));
  });

  test.each(["1.3.0", "2.0.0"])("leaves a working branch's version %s, which is raised already", async (version) => {
    const tree = folderTree(tempFolder({ ...files, "c/Chart.yaml": chart.replace("1.2.3", version) }), createShell());
    const workspace = Object.assign(new StagedWorkspace(tree, new Map()), { readBase: async () => Buffer.from(chart) });
    expect((await target({}, { workspace })).transitions).toMatchObject([{ file: "c/values.yaml" }]);
  });

  test("refuses what it cannot do", async () => {
    await expect(target({ versionincrement: "minor,minor" })).rejects.toThrow("versionincrement");
    await expect(target({ name: "other" })).rejects.toThrow("other/Chart.yaml does not exist");
    await expect(target({ key: "$.nothing" })).rejects.toThrow("no key");
  });

  describe("with a lock", () => {
    const bump = { file: "Chart.yaml", key: "$.dependencies[0].version" };
    function locked(repository, name = "alpine", version = "0.0.9") {
      const dependencies = `dependencies:\n- name: ${name}\n  repository: ${repository}\n  version: ${version}\n`;
      return {
        "c/Chart.yaml": `version: 1.0.0\n${dependencies}`,
        "c/Chart.lock": `${dependencies}digest: sha256:old\n`,
      };
    }

    test("writes the digest that Helm computes, and points out an old archive", async () => {
      const files = { ...locked("http://localhost:8879/charts"), "c/charts/alpine-0.0.9.tgz": "x" };
      const outcome = await target({ ...bump, value: "0.1.0" }, { files });
      const digest = "sha256:fb239e836325c5fa14b29d1540a13b7d3ba13151b67fe719f820e0ef6d66aaaf";
      expect(read(outcome, "Chart.lock")).toContain(`version: 0.1.0\ndigest: ${digest}\n`);
      expect(outcome.warnings).toEqual([expect.stringContaining("alpine-0.0.9.tgz is now out of date")]);
    });

    test("resolves a range, or fails whole", async () => {
      const { url: repository } = await started(startHelmRepository(index));
      const files = locked(repository, "app");
      const entry = (version) => [dependency.parse({ name: "app", repository, version })];
      const lock = read(await target({ ...bump, value: ">=1.9" }, { files }), "Chart.lock");
      expect(lock).toContain(`version: 1.10.0\ndigest: ${lockDigest(entry(">=1.9"), entry("1.10.0"))}`);
      await expect(target({ ...bump, value: "^7" }, { files })).rejects.toThrow("lock cannot be updated");
    });

    test("skippackaging leaves it, and says so", async () => {
      const outcome = await target({ ...bump, skippackaging: true }, { files: locked("file://../x") });
      expect(outcome).toMatchObject({
        changed: ["c/Chart.yaml"],
        warnings: [expect.stringContaining("no longer matches")],
      });
    });
  });
});
