import { join } from "node:path";
import { expect, it } from "vitest";
import { assembly } from "../support/aws/assembly.ts";
import { pythonTool } from "../support/aws/tools.ts";
import { runProgram } from "../support/processes.ts";

const EXCEPTIONS = {
  W3005:
    "CDK has a function wait for its role as well as for that role's policy, which repeats a GetAtt and harms nothing.",
};

it("cfn-lint finds nothing in any stack but what has a reason here", async () => {
  const [lint, ...folders] = await Promise.all([pythonTool("cfn-lint"), ...["plain", "small", "full"].map(assembly)]);
  const templates = folders.map((folder) => join(folder, "Bumpline.template.json"));
  const { stdout, stderr } = await runProgram(lint, ["--format", "json", "--template", ...templates]);
  expect(stdout, stderr).not.toBe("");
  const findings = JSON.parse(stdout).map(({ Rule, Message }) => ({ rule: Rule.Id, message: Message }));
  expect(findings.filter(({ rule }) => !EXCEPTIONS[rule])).toEqual([]);
  expect([...new Set(findings.map(({ rule }) => rule))]).toEqual(Object.keys(EXCEPTIONS));
}, 240_000);
