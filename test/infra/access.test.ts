/** Every other test here fails on a call that the stack does not allow. These look for what it allows in vain. */
import { generateKeyPairSync, randomBytes } from "node:crypto";
import { beforeAll, describe, expect, it } from "vitest";
import { overQuota } from "../stand-ins/aws/ecs.ts";
import { stateError } from "../stand-ins/aws/processes.ts";
import { arn } from "../stand-ins/aws/template.ts";
import { addApp, addReleases } from "../stand-ins/github/reads.ts";
import { serve } from "../stand-ins/serve.ts";
import { PARAMETERS } from "../support/aws/deployment.ts";
import { addProject, applying, manifest, shell } from "../support/aws/projects.ts";
import { useDeployment } from "../support/aws/use-deployment.ts";

const site = useDeployment();

const IDLE = { "a.yaml": manifest("idle", { sources: { none: { kind: "file", spec: { file: "none" } } } }) };

const RARELY_USED = [
  // It only turns a denial into "not found", for a plan that is deleted just as it is read.
  /: s3:ListBucket /,
  // The record of a skip goes to the bucket when the run has learnt 16 KiB of credentials, which travel with it.
  /^Next: s3:PutObject /,
];

function askEdge(uri) {
  const request = { method: "GET", uri, querystring: "", headers: {} };
  return site.aws.lambda.invoke("Edge", { Records: [{ cf: { config: { eventType: "origin-request" }, request } }] });
}

async function lookUps() {
  const { aws, github } = site;
  aws.parameters.set(`${PARAMETERS}/github-token`, github.addToken("operator-token"));
  for (const name of ["near", "far"]) addProject(github, name);
  const { body } = await site.call("GET", "/v1/latest/acme/near-tool?releases-only=true", undefined, {});
  expect(body).toMatchObject({ tag: "v1.2.0" });
  expect(await askEdge("/github/v/release/acme/far-tool")).toMatchObject({
    status: "200",
    body: expect.stringContaining("v1.2.0"),
  });
  expect(await askEdge("/v1/pipelines")).toMatchObject({ uri: "/v1/pipelines" });
  expect((await site.announceRelease("acme/near-tool")).status).toBe(202);

  const unlisted = await serve(() => undefined);
  const refusal = await site.call("GET", `/v1/packages/npm/tool?registry=${unlisted.url}`, undefined, {});
  await unlisted.close();
  expect([JSON.stringify(refusal.body), unlisted.requests]).toEqual([expect.stringContaining("LOOKUP_HOSTS"), []]);
}

/** A value too large for the table takes each worker to the bucket. */
async function largeRun() {
  const body = randomBytes(30_000).toString("hex");
  const server = await serve(() => ({ body }));
  const { bump, repository } = addProject(site.github, "tour", { "updatecli.d/watch.yaml": IDLE["a.yaml"] });
  const large = manifest("large", {
    sources: { large: { kind: "http", spec: { url: server.url } } },
    conditions: { up: { kind: "http", spec: { url: server.url } } },
    targets: { copy: { kind: "file", spec: { file: "copy", forcecreate: true } }, show: shell("echo") },
  });
  const manifests = ["updatecli.d/watch.yaml", { path: "large.yaml", content: large }];
  await site.push("tour", applying(manifests, { repository: "acme/tour" }));
  repository.commit({ "updatecli.d/watch.yaml": bump() });
  site.aws.around.Plan = (pass) => pass().then(() => pass());
  let refusals = 5;
  site.aws.around.Shell = (pass) => (refusals-- > 0 ? Promise.reject(overQuota()) : pass());
  expect(await site.run("tour")).toMatchObject({ result: "changed" });
  site.aws.around = {};
  await server.close();
}

/** A manifest that needs git has the task publish all of the run's branches, also those on GitHub. */
async function publishingTask() {
  const { bump, repository } = addProject(site.github, "mixed");
  const overGit = addProject(site.github, "plain").bump({ id: "git", scm: "git" });
  await site.push("mixed", applying({ "a.yaml": bump(), "b.yaml": overGit }));
  await site.run("mixed");
  expect(repository.pulls).toHaveLength(1);
  await site.remove("mixed");
}

/** Each of the four functions that hold the lock starts a queued run, and finds one that died. */
async function handovers() {
  const { aws } = site;
  await site.push("idle", { manifests: IDLE, schedule: "rate(1 day)" });
  await site.push("idle", { manifests: IDLE, schedule: "rate(2 days)" });
  const fire = () => aws.fire(aws.schedules.get("idle"), randomBytes(4).toString("hex"));
  const once = (name, action) => {
    aws.around[name] = (...parts) => delete aws.around[name] && action(...parts);
  };

  for (const name of ["Publish", "Record failure"]) {
    if (name !== "Publish") once("Source", () => Promise.reject(stateError("LastingFault")));
    once(name, async (pass) => {
      await site.start("idle");
      once("Source", async (next) => {
        aws.aheadMs += 120_000;
        return pass().then(() => next());
      });
      return pass();
    });
    await site.run("idle");
  }

  aws.losesEvents = true;
  for (const request of [() => site.start("idle"), fire]) {
    once("Source", (_, { runId }) => aws.executions.get(runId).stop("ABORTED") ?? {});
    await site.run("idle");
    aws.aheadMs += 120_000;
    await request();
    await aws.idle();
  }

  expect((await site.get("/v1/pipelines/idle/runs")).runs).toHaveLength(8);
  expect((await site.get("/v1/pipelines/idle")).id).toBe("idle");
  expect((await site.get("/v1/pipelines")).pipelines).toHaveLength(2);
  await site.remove("idle");
}

/** A release starts a run that opens a pull request, even though the first run dies. A failure is notified. */
async function watching() {
  const { aws, github } = site;
  const round = async () => {
    const summary = await aws.lambda.invoke("Watcher", {});
    await aws.idle();
    return summary;
  };
  const { bump, upstream } = addProject(github, "watched");
  await site.push("watched", applying({ "a.yaml": bump() }, { watch: true }));
  addReleases(upstream, ["v1.3.0"]);
  // The watcher finds that its run has died, and starts another.
  aws.losesEvents = true;
  aws.around.Source = (_, { runId }) => delete aws.around.Source && (aws.executions.get(runId).stop("ABORTED") ?? {});
  expect(await round()).toMatchObject({ changed: 1 });
  aws.aheadMs += 120_000;
  expect(await round()).toMatchObject({ changed: 0 });
  const { rows } = await site.get("/v1/overview?search=watched");
  expect(rows).toMatchObject([{ state: "proposed", current: "v1.0.0", latest: "v1.3.0" }]);
  expect((await site.get("/v1/pipelines/watched")).watcher).toMatchObject({ sources: 1, intervalSeconds: 300 });

  const hook = await serve(() => ({ body: "ok" }));
  aws.parameters.set(`${PARAMETERS}/notify-url`, hook.url);
  aws.around.Source = () => delete aws.around.Source && Promise.reject(stateError("LastingFault"));
  await site.run("watched");
  expect(hook.requests).toHaveLength(1);
  await Promise.all([site.remove("watched"), hook.close()]);
}

async function deadLetters() {
  for (const name of ["Schedule", "Failure"]) await site.aws.lambda.deliver(name, { unknown: true });
  expect(site.aws.deadLetters.splice(0)).toHaveLength(2);
}

describe("after a tour of everything that the service does", () => {
  beforeAll(async () => {
    for (const part of [lookUps, largeRun, publishingTask, handovers, watching, deadLetters]) await part();
  }, 180_000);

  it("no role has a permission that was not used", () => {
    const { stack, iam, lambda } = site.aws;
    const own = [
      ...lambda.functions.map(({ Role }) => Role),
      stack.one("ECS::TaskDefinition").TaskRoleArn,
      lambda.find("Next").Environment.Variables.BUMPLINE_JOB_ROLE,
    ];
    const unused = own.flatMap((roleArn) => {
      const { name, grants } = iam.caller(roleArn).role;
      return grants
        .filter((grant) => !grant.used && !/^(logs|ec2):/.test(grant.action))
        .map(({ action, key, resource }) => `${name}: ${action} ${key ?? resource}`);
    });
    expect(unused.filter((text) => !RARELY_USED.some((pattern) => pattern.test(text)))).toEqual([]);
  });

  it("each function has read the variables that the stack sets, and no others", () => {
    const { stack, lambda, variablesRead } = site.aws;
    const [runner] = stack.one("ECS::TaskDefinition").ContainerDefinitions;
    const given = {
      ...Object.fromEntries(
        lambda.functions.flatMap(({ name, Environment }) =>
          Environment ? [[name, Object.keys(Environment.Variables)]] : [],
        ),
      ),
      Task: [...runner.Environment.map(({ Name }) => Name), "BUMPLINE_TICKET"],
    };
    // On AWS the service's token comes from SSM instead, and there is no proxy.
    const isOurs = (name) =>
      /^(BUMPLINE|GITHUB)_/.test(name) && !["GITHUB_TOKEN", "BUMPLINE_HOSTED_PROXY"].includes(name);
    const differences = Object.entries(given).flatMap(([name, set]) => {
      const read = [...new Set(variablesRead[name].split("\n"))];
      return [
        ...read
          .filter((variable) => isOurs(variable) && !set.includes(variable))
          .map((variable) => `${name} lacks ${variable}`),
        ...set.filter((variable) => !read.includes(variable)).map((variable) => `${name} ignores ${variable}`),
      ];
    });
    expect(differences).toEqual([]);
  });
});

it("look-ups log in as the GitHub App once its key is stored", async () => {
  const { aws, github } = site;
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  addApp(github, { clientId: "client", installationId: 7, publicKey });
  aws.parameters.set(`${PARAMETERS}/github-app-key`, privateKey.export({ type: "pkcs1", format: "pem" }));
  // New processes have read no parameter yet, and their clocks agree with GitHub's.
  aws.aheadMs = 0;
  for (const name of ["Api", "Edge"]) aws.lambda.find(name).idle.length = 0;
  for (const name of ["app-near", "app-far"]) addProject(github, name);
  await site.call("GET", "/v1/latest/acme/app-near-tool?releases-only=true", undefined, {});
  await askEdge("/github/v/release/acme/app-far-tool");
  const logins = ["near", "far"].map(
    (name) => github.requests.find(({ path }) => path.includes(`/app-${name}-tool/releases`)).headers.authorization,
  );
  expect(logins).toEqual(Array(2).fill(expect.stringContaining("installation-token")));
});

it("a task's own role reaches no data, and its ticket reaches one run", async () => {
  const { aws } = site;
  const manifests = { "a.yaml": manifest("a", { sources: { one: shell("echo 1") } }) };
  for (const id of ["mine", "other"]) await site.push(id, { manifests, secrets: { TOKEN: "pipeline-secret-1" } });
  const other = await site.run("other");
  let ticket;
  aws.around.Shell = (pass, { Overrides }) => {
    const [{ Value: name }] = Overrides.ContainerOverrides[0].Environment;
    ticket = JSON.parse(aws.parameters.get(`${PARAMETERS}/tickets/${name}`));
    return pass();
  };
  const mine = await site.run("mine");

  const item = (pk) => ["dynamodb:GetItem", arn("dynamodb", "table/Bumpline"), { "dynamodb:LeadingKeys": [pk] }];
  const object = (key) => ["s3:GetObject", `${aws.stack.one("S3::Bucket").arn}/${key}`];
  const parameter = (name) => ["ssm:GetParameter", arn("ssm", `parameter${name}`)];
  const keyOf = (id) => [...aws.parameters.keys()].find((name) => name.includes(`/${id}/key.`));
  const own = [item(`run#${mine.id}`), object(`runs/${mine.id}/x`), parameter(keyOf("mine"))];
  const foreign = [
    ...[`run#${other.id}`, "pipelines", "pipeline#mine", "lists#x"].map(item),
    ...[`runs/${other.id}/x`, "pipelines/mine/x"].map(object),
    ...[keyOf("other"), `${PARAMETERS}/pipelines/other/TOKEN`, `${PARAMETERS}/api-key`].map(parameter),
  ];
  const reachOf = (caller) => [...own, ...foreign].filter((request) => aws.iam.permits(caller, ...request));
  expect(reachOf(aws.iam.callerOf(ticket.credentials.accessKeyId))).toEqual(own);
  expect(reachOf(aws.iam.caller(aws.stack.one("ECS::TaskDefinition").TaskRoleArn))).toEqual([]);
});
