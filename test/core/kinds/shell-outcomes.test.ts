import { expect, test } from "vitest";
import shell from "../../../core/kinds/shell/index.ts";
import { runKind } from "../../support/steps.ts";

const run = (role, spec, options = {}) => runKind(shell, role, spec, { files: { lock: "x" }, ...options });
const changedif = { kind: "file/checksum", spec: { files: ["lock"] } };

test.each([
  ["exit 0", true],
  ["exit", true],
  ["true\nexit $?\n", true],
  ["true || exit 1", true],
  ["exit 0;", true],
  ["exit 0 # fine\n# really\n", true],
  ['exit "$(echo 0)" 2>/dev/null', true],
  ["command exit 0", true],
  ["exit 3", false],
  ["cd .", true],
  ["cd", false],
  ["false && exit 1\ntest 2.0.0 =", true],
])("the condition %j is %s with an input", async (command, met) => {
  expect((await run("condition", { command }, { input: "2.0.0" })).met).toBe(met);
});

test("an input after [ … ] is an error, not a false condition", async () => {
  await expect(run("condition", { command: "[ -f lock ]" }, { input: "1" })).rejects.toThrow("disablesourceinput");
});

test.each(["source", "condition", "target"])("file/checksum hides no failure of a %s", async (role) => {
  await expect(run(role, { command: "no-such-tool", changedif })).rejects.toThrow("exited with 127");
  await expect(run(role, { command: "kill -9 $$", changedif })).rejects.toThrow("exited with 137");
  expect((await run(role, { command: "exit 3", changedif })).warnings).toEqual([expect.stringContaining("with 3")]);
});

test.each([
  ["source", "no-such-tool | cat"],
  ["target", 'test -z "$(no-such-tool)"'],
  ["condition", "no-such-tool"],
  ["source", "sh -c no-such-tool; true"],
])("a %s warns that %j did not find its program", async (role, command) => {
  expect((await run(role, { command })).warnings).toEqual([expect.stringContaining("no-such-tool")]);
});

test.each([
  [String.raw`echo 'a\tb'`, 1],
  [String.raw`echo a\\nb`, 1],
  ["echo -e a", 1],
  ["echo -n -e a", 1],
  [String.raw`x=$(echo "a\nb"); true`, 1],
  [String.raw`x='a\nb'; echo "$x"`, 1],
  ['echo "$TEXT"', 1],
  [String.raw`echo "$(echo a)\n$(echo b)"`, 1],
  [String.raw`for x in 'a\nb'; do echo "$x"; done`, 1],
  [String.raw`command echo '\101'`, 1],
  [String.raw`echo a | tr -d '\n'`, 0],
  [String.raw`echo "$(printf 'a\n')" "\"b\"" \$c`, 0],
  [String.raw`printf 'a\nb' # echo "\n"`, 0],
])("%s gives %i warnings about echo", async (command, count) => {
  const environments = [{ name: "PATH" }, { name: "TEXT", value: String.raw`a\nb` }];
  expect((await run("source", { command, environments })).warnings).toHaveLength(count);
  expect((await run("source", { command, environments, shell: "/bin/sh" })).warnings).toEqual([]);
});

test("under file/checksum, an input after a block warns, since Updatecli's command would not get it", async () => {
  const warningsOf = async (command) => (await run("target", { command, changedif }, { input: "1" })).warnings;
  expect(await warningsOf("true\n")).toEqual([expect.stringContaining("disablesourceinput")]);
  expect(await warningsOf("true")).toEqual([]);
});
