/** Whole runs that meet GitHub's limits on writes. Their waits move a clock instead of taking time. */
import { generateKeyPairSync } from "node:crypto";
import { expect, it, onTestFinished, vi } from "vitest";
import { WriteBudgets } from "../../../../core/clients/github/write-budget.ts";
import { addApp } from "../../../stand-ins/github/reads.ts";
import { BRANCH, PERSON, setUp } from "../support.ts";

/** Options for runs that share `writeBudgets`. The stand-in sees the same time as they do. */
function skippingWaits(writeBudgets = new WriteBudgets(), onWait = () => {}) {
  const realNow = Date.now;
  const clock = { waited: 0 };
  const spy = vi.spyOn(Date, "now").mockImplementation(() => realNow() + clock.waited);
  onTestFinished(() => spy.mockRestore());
  const sleep = async (ms) => {
    if (clock.waited === 0) onWait();
    clock.waited += ms;
  };
  const watch = ({ services }) => {
    Object.assign(services, { sleep, writeBudgets });
    return {};
  };
  return { clock, watch };
}

// whatwg/spec-factory#55
it('waits a minute when a pull request "was submitted too quickly"', async () => {
  const { github, run, states } = await setUp();
  const { clock, watch } = skippingWaits();
  const errors = [{ resource: "PullRequest", code: "custom", message: "was submitted too quickly" }];
  github.intercept = ({ method, path }) =>
    method === "POST" && path.endsWith("/pulls") && clock.waited < 50_000
      ? { status: 422, json: { message: "Validation Failed", errors } }
      : undefined;
  const { pipeline, writes } = await run(undefined, { watch });
  expect([pipeline.error, states()]).toEqual([null, ["open"]]);
  expect(writes.filter(({ path }) => path.endsWith("/pulls")).map(({ status }) => status)).toEqual([422, 201]);
});

it("waits out an App's spent hour, then logs in and reads the branch again", async () => {
  const { github, site, run, manifest, states, subjects } = await setUp();
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  addApp(github, { clientId: "client", installationId: 7, publicKey });
  const privatekey = privateKey.export({ type: "pkcs1", format: "pem" });
  const scm = { app: { clientid: "client", installationid: "7", privatekey } };

  const logs = new Map();
  const spent = { writes: [], contents: Array(480).fill(Date.now()), pausedUntil: 0 };
  const store = {
    async update(account, change) {
      const log = logs.get(account) ?? spent;
      logs.set(account, change(log) ?? log);
    },
  };
  const { clock, watch } = skippingWaits(new WriteBudgets(store), () => {
    github.tokens.get([...github.tokens.keys()].at(-1)).push = false;
    site.commit({ "theirs.txt": "" }, { branch: BRANCH, author: PERSON, message: "Add a file" });
  });
  const { pipeline } = await run(manifest({ scm }), { watch });
  expect([pipeline.error, states(), subjects()]).toEqual([
    null,
    ["open"],
    ["chore: Bump tool to v2.0.0", "Add a file"],
  ]);
  // Both of the installation's tokens drew on one budget.
  expect([Math.round(clock.waited / 600_000), logs.size]).toEqual([6, 1]);
});
