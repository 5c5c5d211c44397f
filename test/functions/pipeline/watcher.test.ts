import { expect, it, onTestFinished } from "vitest";
import { stateError } from "../../stand-ins/aws/processes.ts";
import { addReleases } from "../../stand-ins/github/reads.ts";
import { serve } from "../../stand-ins/serve.ts";
import { PARAMETERS } from "../../support/aws/deployment.ts";
import { addProject, applying } from "../../support/aws/projects.ts";
import { useDeployment } from "../../support/aws/use-deployment.ts";

const site = useDeployment();

/** Invokes what the stack's own rule would. */
async function round() {
  const { stack, lambda, idle } = site.aws;
  const [rule] = stack.all("Events::Rule").filter(({ ScheduleExpression }) => ScheduleExpression === "rate(5 minutes)");
  const summary = await lambda.invoke(rule.Targets[0].Arn, { "detail-type": "Scheduled Event" });
  await idle();
  return summary;
}

it("makes one query and nothing else while no pipeline watches", async () => {
  expect(await round()).toMatchObject({ pipelines: 0 });
  expect(site.aws.requests.map(({ headers }) => headers["x-amz-target"])).toEqual(["DynamoDB_20120810.Query"]);
});

it("follows a release with a pull request, through a run that fails, and notifies of each turn", async () => {
  const { aws, github } = site;
  const hook = await serve(() => ({ body: "ok" }));
  onTestFinished(() => hook.close());
  aws.parameters.set(`${PARAMETERS}/notify-url`, `${hook.url}/operator-token`);
  const { bump, upstream, repository } = addProject(github, "site");
  await site.push("site", applying({ "a.yaml": bump() }, { watch: true }));

  github.requests.length = 0;
  expect(await Promise.all([round(), round()])).toContainEqual({ pipelines: 1, upstreams: 1, changed: 0 });
  expect(github.requests.every(({ status }) => status === 304)).toBe(true);

  addReleases(upstream, ["v1.3.0"]);
  aws.around.Source = () => delete aws.around.Source && Promise.reject(stateError("LastingFault"));
  expect(await round()).toMatchObject({ changed: 1 });
  for (const _ of [1, 2]) await round();
  const { runs } = await site.get("/v1/pipelines/site/runs");
  expect(runs.map(({ trigger, result }) => `${trigger} ${result}`)).toEqual(["watch changed", "watch failed"]);
  expect(repository.git(["show", "updatecli_main_tool:app.yaml"])).toContain("version: v1.3.0");
  expect(hook.requests.map(({ body }) => JSON.parse(body).text)).toEqual([
    expect.stringContaining("site is failing"),
    expect.stringMatching(/site has recovered.\n.*opened a pull request/),
  ]);
});
