import { expect, test } from "vitest";
import { DIGEST, found, OLD_DIGEST, titles, updated } from "../support.ts";

const versions = ["1.2", "1.10", "1.10.3", "1.2-slim", "1.10-slim", "0-1.2", "v1.2", "v1.10", "2.0-rc1"];
const update = async (Dockerfile, digest = false) =>
  (await updated({ Dockerfile }, "dockerfile", { versions }, { digest })).Dockerfile;

test.each([
  ["FROM app:1.2\n", "FROM app:1.10\n"],
  [
    "from reg:5000/a/app:1.2-slim as build\r\nFROM build\r\n",
    "from reg:5000/a/app:1.10-slim as build\r\nFROM build\r\n",
  ],
  ["FROM --platform=$BUILDPLATFORM \\\n  app:1.2", "FROM --platform=$BUILDPLATFORM \\\n  app:1.10"],
  [`FROM app:1.2@${OLD_DIGEST}\n`, `FROM app:1.10@${DIGEST}\n`],
  [`FROM app:latest@${OLD_DIGEST}\n`, `FROM app:latest@${DIGEST}\n`],
  ['ARG V="1.2"\nFROM app:"$V"\n', 'ARG V="1.10"\nFROM app:"$V"\n'],
  ["ARG V=1.2\nFROM app:v$V\n", "ARG V=1.10\nFROM app:v$V\n"],
  ["ARG A=x V=1.2\nFROM app:$V-slim\nFROM app:$V-slim\n", "ARG A=x V=1.10\nFROM app:$V-slim\nFROM app:$V-slim\n"],
  ["ARG F=slim\nFROM app:1.2-$F\n", "ARG F=slim\nFROM app:1.10-$F\n"],
  ["ARG V=1.2\nARG I=app:$V\nFROM $I\n", "ARG V=1.10\nARG I=app:$V\nFROM $I\n"],
  [`ARG V=1.2\nFROM app:$V@${OLD_DIGEST}\n`, `ARG V=1.10\nFROM app:$V@${DIGEST}\n`],
  ["FROM scratch\nCOPY --from=app:1.2 /a /b\n", "FROM scratch\nCOPY --from=app:1.10 /a /b\n"],
  ["# syntax=docker/dockerfile:1.2\nFROM scratch\n", "# syntax=docker/dockerfile:1.10\nFROM scratch\n"],
])("%j keeps its form", async (before, after) => {
  expect(await update(before)).toBe(after);
  expect(await update(after)).toBe(after);
});

test("pins by default, but not behind a variable", async () => {
  const after = await update("ARG V=1.2\nFROM app\nFROM app:1.2\nFROM app:edge\nFROM app:$V\n", true);
  const pinned = ["latest", "1.10", "edge"].map((tag) => `FROM app:${tag}@${DIGEST}\n`).join("");
  expect(after).toBe(`ARG V=1.10\n${pinned}FROM app:$V\n`);
});

test("lists what cannot be updated with its reason, and no stages", async () => {
  const Dockerfile = `ARG A=1\nARG B=2\nFROM app:$NONE AS one\nFROM app@${DIGEST}\nFROM app:$A.$B\nFROM One\nCOPY --from=one a b\n`;
  expect(await found({ Dockerfile }, "dockerfile")).toEqual([
    "Dockerfile:1 app 1.2 (its version is put together from several places)",
    "Dockerfile:3 app $NONE (its version comes from a variable or a template)",
    `Dockerfile:4 app ${DIGEST} (it has a digest and no tag to follow)`,
  ]);
});

test("reads Dockerfiles under their usual names, and no code about them", async () => {
  const names = ["Containerfile", "Dockerfile.dev", "a/api.Dockerfile", "dockerfile.py", "Dockerfile.dockerignore"];
  const lines = await found(Object.fromEntries(names.map((name) => [name, "FROM app:1\n"])), "dockerfile");
  expect(lines.map((line) => line.split(":")[0])).toEqual(names.slice(0, 3));
});

test("names manifests as Updatecli does", async () => {
  const files = { Dockerfile: "FROM a:1.2\nFROM b:edge\n" };
  expect(await titles(files, "dockerfile")).toEqual([
    'deps(dockerfile): bump "a" digest',
    'deps(dockerfile): bump image "b" digest',
  ]);
  expect(await titles(files, "dockerfile", { digest: false })).toEqual(['deps(dockerfile): bump "a" tag', undefined]);
});

test.each([
  ["1.0.0-debian-12-r3", ["1.0.0-debian-12-r10", "1.0.0-debian-12-r9", "2.0.0-debian-13-r0"], "1.0.0-debian-12-r10"],
  ["1.0.0-debian-12-r3", ["1.0.0-debian-12-r10", "1.2.0-debian-12-r0", "2.0.0"], "1.2.0-debian-12-r0"],
  ["17.0.9_9-jre", ["17.0.12_7-jre", "17.0.13_11-jdk"], "17.0.12_7-jre"],
  ["4.0.0-ls12", ["4.1.0-ls30", "4.1.0-ls101", "5.0.0-rc1-ls102"], "4.1.0-ls101"],
])("the build's counter in %s is no part of its flavour", async (tag, others, expected) => {
  const files = (tag) => ({ Dockerfile: `FROM app:${tag}\n` });
  const after = await updated(files(tag), "dockerfile", { versions: [tag, ...others] }, { digest: false });
  expect(after).toEqual(files(expected));
});

test("the filter latest takes the highest release of the tag's form", async () => {
  const upstream = { versions: ["1.0", "1.10", "1.9", "v2.0.0-beta.1"] };
  const settings = { digest: false, versionfilter: { kind: "latest" } };
  expect(await updated({ Dockerfile: "FROM app:1.0" }, "dockerfile", upstream, settings)).toEqual({
    Dockerfile: "FROM app:1.10",
  });
});
