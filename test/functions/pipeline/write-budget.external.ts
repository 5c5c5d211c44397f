/** In real time, so by default just enough pipelines to need a second minute. `PIPELINES=100` takes six. */
import { expect, it } from "vitest";
import { addProject, applying } from "../../support/aws/projects.ts";
import { useDeployment } from "../../support/aws/use-deployment.ts";

const PIPELINES = Number(process.env.PIPELINES ?? 22);
const site = useDeployment("full", { timeScale: 1 / 10 });

it("keeps functions that share a token under GitHub's limit, and opens every pull request", async () => {
  const { aws, github } = site;
  const { bump, repository } = addProject(github, "busy");
  const ids = Array.from({ length: PIPELINES }, (_, at) => `busy-${at}`);
  for (const id of ids) await site.push(id, applying({ "a.yaml": bump({ id }) }, { schedule: "cron(0 6 * * ? *)" }));
  aws.quotas.functions.limit = 10;
  github.writeLimit = { count: 80 };

  await Promise.all(ids.map((id) => aws.fire(aws.schedules.get(id), "2026-01-01T06:00:00Z")));
  await aws.idle();

  for (const id of ids)
    expect((await site.get(`/v1/pipelines/${id}/runs`)).runs, id).toMatchObject([{ result: "changed" }]);
  expect([repository.pulls.length, github.writeLimit.refused]).toEqual([PIPELINES, undefined]);
}, 900_000);
