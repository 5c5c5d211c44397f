import { expect, it } from "vitest";
import { addProject, applying, manifest, shell, TOKEN } from "../../support/aws/projects.ts";
import { useDeployment } from "../../support/aws/use-deployment.ts";

const site = useDeployment("small");

it("runs a pipeline that needs no task", async () => {
  await site.push("plain", applying({ "tool.yaml": addProject(site.github, "plain").bump() }));
  expect(await site.run("plain")).toMatchObject({ result: "changed" });
});

it.each([
  ["script", { command: "scripts/lock.sh" }, 'the target \\"lock\\" needs a task'],
  ["git", { scm: "git" }, 'the target \\"pin\\" needs a task'],
])("refuses the push of one that does (%s), naming the step and the setting", async (id, options, step) => {
  const pipeline = applying({ "tool.yaml": addProject(site.github, id).bump(options) });
  const { status, text } = await site.call("PUT", `/v1/pipelines/${id}`, pipeline);
  expect([status, text, text]).toEqual([
    400,
    expect.stringContaining(step),
    expect.stringContaining("bumpline:tasks=false"),
  ]);
  expect((await site.call("GET", `/v1/pipelines/${id}`)).status).toBe(404);
});

it("fails only the step, when a home repository gains a script after the push", async () => {
  const read = manifest("read", { sources: { lock: { kind: "file", spec: { file: "lock.txt" } } } });
  const { repository } = addProject(site.github, "home", { "updatecli.d/read.yaml": read });
  await site.push("home", { repository: "acme/home", secrets: { GITHUB_TOKEN: TOKEN } });
  repository.commit({ "updatecli.d/a.yaml": manifest("script", { sources: { script: shell("echo 1") } }) });
  expect((await site.run("home")).steps).toMatchObject({
    script: { result: "failed", error: expect.stringContaining("bumpline:tasks=false") },
    lock: { result: "success" },
  });
});
