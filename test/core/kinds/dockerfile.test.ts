import { describe, expect, it } from "vitest";
import dockerfile from "../../../core/kinds/dockerfile.ts";
import { rolesOf } from "./files/support.ts";

const { run, read, holds, write } = rolesOf(dockerfile);

const by = (keyword, matcher, more) => ({ instruction: { keyword, matcher, ...more } });
const at = (instruction, more) => ({ instruction, ...more });

const STAGES = `# syntax=docker/dockerfile:1
ARG GO=1.21
FROM --platform=$BUILDPLATFORM golang:1.21@sha256:ab AS Build
ARG GO
ENV HELM="3.1" \\
    # pinned
    KIND='0.2'
RUN <<EOT
ENV HELM=inside
EOT
from debian
env HELM 3.2
LABEL "org.version"="one two"
USER app
CMD ["run", "--fast"]
`;

describe("a source", () => {
  it.each([
    [by("FROM", "golang"), "golang:1.21@sha256:ab"],
    [by("from", "debian"), "debian:latest"],
    [by("ENV", "HELM"), "3.2"],
    [{ ...by("ENV", "HELM"), stage: "build" }, "3.1"],
    [by("ENV", "KIND"), "0.2"],
    [by("ARG", "GO"), "1.21"],
    [by("ARG", "GO", { ignoreunsetvalue: true }), "1.21"],
    [by("LABEL", "org.version"), "one two"],
    [by("LABEL", '"org.version"'), "one two"],
    [at("FROM"), "golang:1.21@sha256:ab"],
    [at("ENV[0][3]"), "KIND"],
    [at("ENV[1][1]"), "3.2"],
    [at("ARG[0][0]"), "GO=1.21"],
    [at("CMD[0][1]"), "--fast"],
  ])("with %j reads %j", async (spec, value) => {
    expect(await read(STAGES, spec)).toBe(value);
  });

  it("is empty, with a warning, when a matcher finds nothing", async () => {
    const outcome = await run("source", STAGES, by("FROM", "go"));
    expect(outcome).toMatchObject({ value: "", warnings: ["there is no FROM go, so the value is empty"] });
  });
});

it.each([
  [by("FROM", "golang"), true],
  [{ ...by("FROM", "golang"), value: "ignored" }, true],
  [{ ...by("FROM", "debian"), stage: "Build" }, false],
  [{ ...by("ARG", "GO", { ignoreunsetvalue: true }), stage: "Build" }, false],
  [at("ENV[1][0]"), true],
  [at("ENV[1][0]", { value: "HELM" }), true],
  [at("ENV[1][0]", { value: "KIND" }), false],
  [at("ENV[0][1]", { value: '"3.1"' }), true],
  [at("ENV[2][0]"), false],
])("a condition with %j is %s", async (spec, met) => {
  expect(await holds(STAGES, spec, "unused")).toBe(met);
});

describe("a target", () => {
  it.each([
    ["FROM a\n", "a", "2", "FROM a:2\n"],
    ["  from  --platform=x  a:1  as  b  # why", "a", "2", "  from  --platform=x  a:2  as  b  # why"],
    ["FROM a:1@sha256:ab\r\nFROM ab:1\r\n", "a", "2", "FROM a:2\r\nFROM ab:1\r\n"],
    ["FROM r:5000/a\n", "r:5000/a", "2@sha256:cd", "FROM r:5000/a:2@sha256:cd\n"],
    ["FROM a:1\n", "a", "@sha256:cd", "FROM a@sha256:cd\n"],
    [`FROM \${R:-r/x}/a:\${T:-1}\n`, `\${R:-r/x}/a`, "2", `FROM \${R:-r/x}/a:2\n`],
    ['FROM "a:1"\n', "a", "2", 'FROM "a:2"\n'],
    ["FROM \\\n  a:1 \\\n  AS b\n", "a", "2\n", "FROM \\\n  a:2 \\\n  AS b\n"],
    ["FROM node:1 AS node\nFROM node\n", "node", "2", "FROM node:2 AS node\nFROM node\n"],
    ["FROM node AS node\n", "node", "2", "FROM node:2 AS node\n"],
    ["FROM a:1\nRUN psql \\\nFROM a\n", "a", "2", "FROM a:2\nRUN psql \\\nFROM a\n"],
  ])("turns %j, for %s and %j, into %j", async (text, image, value, edited) => {
    expect(await write(text, by("FROM", image), value)).toBe(edited);
  });

  it.each([
    ["ARG V=1 # why\n", "2", "ARG V=2 # why\n"],
    ["ARG V\n", "2", "ARG V=2\n"],
    ["ARG V # later\n", "2", "ARG V=2 # later\n"],
    ["ARG V=a=b\n", "2", "ARG V=2\n"],
    ['ARG V="1"\n', "2", 'ARG V="2"\n'],
    ["ARG V='1'\n", "2", "ARG V='2'\n"],
    ["ARG V=1\n", '"2"', 'ARG V="2"\n'],
    ["ARG V=1\n", "$OTHER", "ARG V=$OTHER\n"],
    ["ARG V=1\n", 'a "b" c\\', 'ARG V="a \\"b\\" c\\\\"\n'],
    ["ENV\tV   1\n", "2", "ENV\tV   2\n"],
    ["ENV A=1 V=1 B=1\n", "2", "ENV A=1 V=2 B=1\n"],
    ["ENV A=1 \\ \r\n\r\n# c\r\nV=1 \\\r\n VV=1\r\n", "2", "ENV A=1 \\ \r\n\r\n# c\r\nV=2 \\\r\n VV=1\r\n"],
    ["ENV V=\\\n1\n", "2", "ENV V=\\\n2\n"],
    ["ENV V=\\\n1\n", "21", "ENV V=\\\n21\n"],
    ["# escape=`\nENV D=C:\\\nENV A=1 `\n V=1\n", "C:\\x", "# escape=`\nENV D=C:\\\nENV A=1 `\n V=C:\\x\n"],
    ["# note\n# escape=`\nENV A=1 \\\n V=1\n", "2", "# note\n# escape=`\nENV A=1 \\\n V=2\n"],
    ['LABEL A="x V=1" V=1\n', "2", 'LABEL A="x V=1" V=2\n'],
  ])("turns %j with %j into %j", async (text, value, edited) => {
    expect(await write(text, by(/ARG|ENV|LABEL/.exec(text)[0], "V"), value)).toBe(edited);
  });

  it.each([
    ["RUN <<EOT\nARG V=1\nEOT\n"],
    ["COPY --chmod=755 <<-'A' <<\"B\" /x/\n\tARG V=1\n\tA\nARG V=1\nB\n"],
    ["RUN cat << EOT > x\r\nARG V=1\r\nEOT\r\n"],
    ["RUN echo $((1 << 2)) '<<EOT'\n"],
    ["# ARG V=1 \\\n"],
    ["ONBUILD ARG V=1\n"],
  ])("leaves %j alone", async (other) => {
    expect(await write(`${other}ARG V=1\n`, by("ARG", "V"), "2")).toBe(`${other}ARG V=2\n`);
  });

  it.each([
    [{ ...by("ENV", "HELM"), stage: "Build" }, '"3.1"', '"9"'],
    [by("ARG", "GO", { ignoreunsetvalue: true }), "GO=1.21", "GO=9"],
    [at("ENV[0][4]"), "'0.2'", "'9'"],
    [at("FROM[1][0]"), "debian", "9"],
    [at("user"), "app", "9"],
    [at("CMD[0][1]"), '"--fast"', '"9"'],
  ])("with %j changes only %s", async (spec, old, next) => {
    expect(await write(STAGES, spec, "9")).toBe(STAGES.replace(old, next));
  });

  it("matches the start of a name as Updatecli does, and says so", async () => {
    const { transitions, warnings } = await run("target", "ARG GO=1\nARG GOPATH=/go\n", by("ARG", "GO"), "2");
    expect(transitions).toEqual([
      { file: "f", at: "GO", from: "1", to: "2" },
      { file: "f", at: "GOPATH", from: "/go", to: "2" },
    ]);
    expect(warnings).toEqual(["ARG GO matches several names: GO, GOPATH"]);
  });

  it("writes value only when no source gives one", async () => {
    const spec = { ...by("ARG", "V"), value: "own" };
    expect(await write("ARG V=1", spec, "")).toBe("ARG V=own");
    expect(await write("ARG V=1", spec, "2")).toBe("ARG V=2");
  });

  it.each([
    [by("ARG", "NOPE"), "1", "f: there is no ARG NOPE"],
    [{ ...by("ENV", "HELM"), stage: "0" }, "1", 'there is no ENV HELM in the stage "0"'],
    [at("ENV[5][1]"), "1", "there is no ENV[5][1]"],
    [by("ARG", "GO"), "1\nRUN evil", "line break"],
    [by("FROM", "debian"), "debian:12", "is not a tag"],
    [by("FROM", "golang"), "v1.28.5+k3s1", 'Docker allows no "+" there'],
    [by("FROM", "golang"), "^1.22", 'Docker allows no "^" there'],
    [by("FROM", "golang"), "", "is not a tag"],
    [at("FROM[1][0]"), "a AS b", "cannot be written here"],
    [at("USER"), "app \\", "cannot be written here"],
    [by("RUN", "x"), "1", "instruction.keyword: must be FROM, ARG, ENV or LABEL"],
    [at("ENV[1]"), "1", "is not a keyword, or a position"],
  ])("refuses %j with %j", async (spec, value, message) => {
    await expect(write(STAGES, spec, value)).rejects.toThrow(message);
  });
});
