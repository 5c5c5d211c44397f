import { expect, test } from "vitest";
import { found, updated } from "./support.ts";

const FROM = "FROM app:1.2\n";
const pathsFound = async (files, settings) =>
  (await found(files, "dockerfile", settings)).map((line) => line.split(":")[0]);
const dockerfilesIn = (...folders) => Object.fromEntries(folders.map((folder) => [`${folder}/Dockerfile`, FROM]));

test("passes over ignored and vendored folders, and submodules", async () => {
  const files = {
    ...dockerfilesIn("a", "a/build", "a/keep/build", "b/out", "out", "node_modules/x", "a/vendor", "module"),
    ".gitignore": "\uFEFFbuild/\r\n/out\r\n",
    "a/keep/.gitignore": "!build/\n",
    "module/.git": "gitdir: ../.git/modules/module\n",
  };
  expect(await pathsFound(files)).toEqual(["a/Dockerfile", "a/keep/build/Dockerfile", "b/out/Dockerfile"]);
  expect(await pathsFound(files, { rootdir: "./a/" })).toEqual(["a/Dockerfile", "a/keep/build/Dockerfile"]);
  expect(await pathsFound(files, { rootdir: "out" })).toEqual(["out/Dockerfile"]);
  expect(await pathsFound(files, { rootdir: "a/vendor" })).toEqual(["a/vendor/Dockerfile"]);
  expect(await found(files, "dockerfile", { rootdir: "c" })).toEqual([
    "c: skipped: this rootdir is no folder, or has no files",
  ]);
});

test.each([
  [{ only: [{ path: "a/*" }] }, ["a"]],
  [{ only: [{ path: "a/**" }] }, ["a", "a/b"]],
  [{ only: [{ path: "**/b/Dockerfile" }, { path: "./c/Dockerfil?" }] }, ["a/b", "c"]],
  [{ only: [{ path: "a/*", images: ["other"] }] }, []],
  [{ only: [{ images: ["app"] }], ignore: [{ path: "[ab]/*", images: [] }] }, ["a/b", "c"]],
])("%j", async (settings, folders) => {
  expect(await pathsFound(dockerfilesIn("a", "a/b", "c"), settings)).toEqual(Object.keys(dockerfilesIn(...folders)));
});

test("a file as people save it gives what a clean one gives", async () => {
  const text = "# é\nFROM app:1.2\n";
  const saved = [
    `\uFEFF${text}`,
    text.replaceAll("\n", "\r\n"),
    text.replaceAll("\n", "\r"),
    Buffer.from(`\uFEFF${text}`, "utf16le"),
    Buffer.from(text, "latin1"),
  ];
  for (const Dockerfile of saved) expect(await found({ Dockerfile }, "dockerfile")).toEqual(["Dockerfile:2 app 1.2"]);
});

test("aliases that multiply are followed once", async () => {
  const levels = Array.from({ length: 40 }, (_, at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]\n`);
  const values = `a0: &a0 { image: "app:1.2" }\n${levels.join("")}`;
  expect(await found({ "values.yaml": values }, "helm")).toEqual(["values.yaml:1 app 1.2"]);
});

const TAGS =
  `3 4 20240329 1.2 1.3 2.0 v2.1 1.2.3 1.2.4 1.3.0 2.0.0 2.1.0-rc.1 2.1.0-rc.2 2.2.0-rc.1 2021.11.1 1.2-slim 1.10-slim
  2.0-alpine3.19 2.1-alpine3.20 1.2.3.4 1.2.3.10 v20240101-0a1b2c3 v20240301-9f8e7d6 jdk-17.0 jdk-21.0 jre-22.0 latest`.split(
    /\s+/,
  );

test.each([
  ["3", undefined, "4"],
  ["1.2", undefined, "2.0"],
  ["1.2.3", undefined, "2.0.0"],
  ["1.2-slim", undefined, "1.10-slim"],
  ["2.0-alpine3.19", undefined, "2.0-alpine3.19"],
  ["2.1.0-rc.1", undefined, "2.1.0-rc.2"],
  ["1.2.3.4", undefined, "1.2.3.10"],
  ["v20240101-0a1b2c3", undefined, "v20240301-9f8e7d6"],
  ["jdk-17.0", undefined, "jdk-21.0"],
  ["1.2.3", { kind: "semver", pattern: "patch" }, "1.2.4"],
  ["1.2.3", { pattern: "minor" }, "1.3.0"],
  ["1.2-slim", { kind: "semver", pattern: "minor" }, "1.10-slim"],
  ["1.3.0", { kind: "semver", pattern: "minoronly" }, "1.3.0"],
  ["1.2.3", { kind: "semver", pattern: "majoronly" }, "2.0.0"],
  ["1.2", { kind: "semver", pattern: "<2" }, "1.3"],
  ["1.2", { kind: "regex", pattern: "^v2\\.1$" }, "v2.1"],
])("%s with the filter %j becomes %s", async (tag, versionfilter, expected) => {
  const files = await updated(
    { Dockerfile: `FROM app:${tag}` },
    "dockerfile",
    { versions: TAGS },
    { digest: false, versionfilter },
  );
  expect(files.Dockerfile).toBe(`FROM app:${expected}`);
});
