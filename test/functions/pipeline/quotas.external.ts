import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { manifest, shell } from "../../support/aws/projects.ts";
import { useDeployment } from "../../support/aws/use-deployment.ts";
import { tempFolder } from "../../support/folders.ts";

// The pauses are shortened and the work is not, so a run uses up its tries sooner than it would on AWS.
const site = useDeployment("full", { timeScale: 1 / 10 });

it("ends 200 pipelines with a script well, each once, under quotas of 6 tasks and 10 functions", async () => {
  const { aws } = site;
  const starts = join(tempFolder({ starts: "" }), "starts");
  const ids = Array.from({ length: 200 }, (_, at) => `due-${String(at).padStart(3, "0")}`);
  for (const id of ids) {
    const manifests = { "a.yaml": manifest(id, { sources: { script: shell(`echo ${id} >> ${starts}`) } }) };
    await site.push(id, { manifests, schedule: "cron(0 6 * * ? *)" });
  }
  aws.quotas.tasks.limit = 6;
  aws.quotas.functions.limit = 10;

  await Promise.all(ids.map((id) => aws.fire(aws.schedules.get(id), "2026-01-01T06:00:00Z")));
  await aws.idle();

  for (const id of ids) {
    expect((await site.get(`/v1/pipelines/${id}/runs`)).runs, id).toMatchObject([{ result: "success" }]);
  }
  expect(readFileSync(starts, "utf8").trim().split("\n").sort()).toEqual(ids);
  console.log(`${aws.taskStarts.length} tasks started`);
  for (const [name, { peak, limit, refused }] of Object.entries(aws.quotas)) {
    console.log(`${name}: at most ${peak} at once, ${refused} refused`);
    expect([peak, refused > 0], name).toEqual([limit, true]);
  }
}, 900_000);
