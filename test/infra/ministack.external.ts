/** Deploys the synthesized template to ministack: a second reading of AWS, by other people than the stand-ins'. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { AssetManifest, AssetPublishing, DefaultAwsClient, FileManifestEntry } from "@aws-cdk/cdk-assets-lib";
import { CloudFormationClient, DescribeStackResourceCommand } from "@aws-sdk/client-cloudformation";
import { PutObjectCommand, S3Client } from "@aws-sdk/client-s3";
import { afterAll, beforeAll, expect, it, onTestFailed, vi } from "vitest";
import { startGitHub } from "../stand-ins/github/index.ts";
import { GITHUB, GITHUB_SETTINGS, synthesize } from "../support/aws/assembly.ts";
import { API_KEY, PARAMETERS } from "../support/aws/deployment.ts";
import { ASSETS, startMinistack } from "../support/aws/ministack.ts";
import { addProject, applying, commitsIn } from "../support/aws/projects.ts";
import { tempFolder } from "../support/folders.ts";

const StackName = "Bumpline";

let ministack;
let github;
let api;

/** What `cdk bootstrap` and the first half of `cdk deploy` do. The image is left out: building it takes Docker. */
async function publish(folder) {
  const s3 = new S3Client({});
  await ministack.bootstrap();
  const manifest = AssetManifest.fromFile(join(folder, "Bumpline.assets.json"));
  const publishing = new AssetPublishing(manifest, { aws: new DefaultAwsClient() });
  for (const entry of manifest.entries) if (entry instanceof FileManifestEntry) await publishing.publishEntry(entry);
  expect(publishing.failures).toEqual([]);
  const Body = readFileSync(join(folder, "Bumpline.template.json"), "utf8").replaceAll(GITHUB, github.url);
  await s3.send(new PutObjectCommand({ Bucket: ASSETS, Key: "template.json", Body }));
  return `${ministack.url}/${ASSETS}/template.json`;
}

beforeAll(async () => {
  const folder = tempFolder();
  const synthesis = synthesize(folder, GITHUB_SETTINGS);
  [ministack, github] = await Promise.all([startMinistack(), startGitHub()]);
  expect(await synthesis).toMatchObject({ code: 0 });
  vi.stubEnv("AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED", "true");
  vi.stubEnv("AWS_ENDPOINT_URL", ministack.url).stubEnv("AWS_PROFILE", undefined).stubEnv("HOME", tempFolder());

  const input = { TemplateURL: await publish(folder), Capabilities: ["CAPABILITY_IAM"] };
  expect(await ministack.createStack(StackName, input), ministack.output()).toBe("CREATE_COMPLETE");
  await ministack.putParameter(`${PARAMETERS}/api-key`, API_KEY);

  const gateway = new DescribeStackResourceCommand({ StackName, LogicalResourceId: "ApiGatewayED308F4C" });
  const { PhysicalResourceId } = (await ministack.send(CloudFormationClient, gateway)).StackResourceDetail;
  const base = `${ministack.url}/_aws/execute-api/${PhysicalResourceId}/$default`;
  api = (path, options) => fetch(base + path, options);
}, 240_000);

afterAll(() => Promise.all([ministack?.close(), github?.close()]));

it("answers with a tag and a badge, and keeps pipelines behind the key", async () => {
  onTestFailed(() => console.log(ministack.output()));
  addProject(github, "public");
  expect(await (await api("/v1/latest/acme/public-tool")).json()).toMatchObject({ tag: "v1.2.0" });
  const badge = await api("/badge/acme/public-tool.svg");
  expect(badge.headers.get("content-type")).toContain("image/svg+xml");
  expect(await badge.text()).toContain("v1.2.0");
  expect((await api("/v1/pipelines")).status).toBe(401);
});

it("runs a pipeline when its schedule fires", async () => {
  onTestFailed(() => console.log(ministack.output()));
  const { repository, bump } = addProject(github, "app");
  const headers = { authorization: `Bearer ${API_KEY}`, "content-type": "application/json" };
  const body = JSON.stringify(applying({ "tool.yaml": bump() }, { schedule: "cron(* * * * ? *)" }));
  const pushed = await api("/v1/pipelines/app", { method: "PUT", headers, body });
  expect(pushed.status, await pushed.text()).toBe(201);

  const firstRun = async () => (await (await api("/v1/pipelines/app/runs", { headers })).json()).runs.at(-1);
  await vi.waitUntil(async () => (await firstRun())?.status === "finished", { timeout: 150_000, interval: 1000 });
  expect(await firstRun()).toMatchObject({ trigger: "schedule", result: "changed" });
  expect(Object.values(commitsIn(repository)).flat()).toHaveLength(1);
}, 180_000);
