/** The service and GitHub share a clock, which jumps ahead whenever every run is waiting. */
import { expect, it, onTestFinished } from "vitest";
import { startService, useTables } from "../core/hosted/service.ts";
import { pin, setUp } from "../core/repositories/support.ts";

const PIPELINES = 100;
const newTable = useTables();

it("opens 100 pull requests for 100 hosted pipelines on one token, and no write is refused", {
  timeout: 600_000,
}, async () => {
  const { github, site, env, token, manifest } = await setUp();
  const service = await startService(newTable(), { env: { ...env, GITHUB_TOKEN: "" } });
  github.writeLimit = { count: 80, now: () => Date.now() + service.clock.ahead };
  const ids = Array.from({ length: PIPELINES }, (_, at) => `p${at}`);
  for (const id of ids) {
    const text = manifest({ pipelineid: id, targets: { a: pin("tool", `v2.${id.slice(1)}`) } });
    await service.push(id, text, { mode: "apply", secrets: { GITHUB_TOKEN: token } });
  }

  let seen = 0;
  const jumping = setInterval(() => {
    if (github.requests.length === seen) service.clock.ahead += 20_000;
    seen = github.requests.length;
  }, 500);
  onTestFinished(() => clearInterval(jumping));
  const started = await Promise.all(ids.map(service.start));
  await service.platform.idle();

  const runs = await Promise.all(started.map(({ id }) => service.get(`/v1/runs/${id}`)));
  expect(runs.filter(({ result }) => result !== "changed")).toEqual([]);
  expect([site.pulls.length, github.writeLimit.refused]).toEqual([PIPELINES, undefined]);
  expect(JSON.stringify(service.table.written.filter(({ pk }) => pk === "write-budgets"))).not.toContain(token);
});
