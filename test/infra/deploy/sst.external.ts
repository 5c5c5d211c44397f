/** sst's own program downloads its tools, so its config runs under Pulumi's mocks here, with ministack as the account. */
import { setTimeout as sleep } from "node:timers/promises";
import { ListObjectsV2Command, S3Client } from "@aws-sdk/client-s3";
import * as pulumi from "@pulumi/pulumi";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { DESCRIPTION } from "../../../infra/names.ts";
import { SMALL } from "../../support/aws/assembly.ts";
import { ASSETS, startMinistack } from "../../support/aws/ministack.ts";
import { operatorAt } from "../../support/aws/operator.ts";
import { writeFiles } from "../../support/folders.ts";

const STACK = "aws:cloudformation/stack:Stack";
const SECRETS = { ApiKey: "sst-api-key", GithubToken: "sst-github-token" };
const OUTPUTS = { Url: "https://service.invalid", Parameters: "/bumpline/Bumpline-dev" };

let aws;
let operator;
const uploads = async () => (await aws.send(S3Client, new ListObjectsV2Command({ Bucket: ASSETS }))).KeyCount;
const resolved = (value) => new Promise((resolve) => pulumi.output(value).apply(resolve));

beforeAll(async () => {
  aws = await startMinistack();
  await aws.bootstrap();
  operator = operatorAt(aws.url, { "bumpline:stages": { dev: SMALL } });
  for (const [name, value] of Object.entries({ ...operator.env, AWS_PROFILE: undefined })) vi.stubEnv(name, value);
}, 240_000);
afterAll(() => aws?.close());

/** Runs the config as this command of sst would. Gives what it declared and printed. */
async function sst(command, stage = "dev") {
  const [resources, commands] = [[], []];
  await pulumi.runtime.setMocks({
    call: () => ({ region: "us-east-1" }),
    async newResource(resource) {
      // So that whatever does not wait for the stack comes before it.
      if (resource.type === STACK) await sleep(300);
      resources.push(resource);
      return { id: "id", state: { ...resource.inputs, outputs: OUTPUTS } };
    },
  });
  class Secret {
    constructor(name, placeholder) {
      this.value = pulumi.secret(SECRETS[name] ?? placeholder);
    }
  }
  class DevCommand {
    constructor(_name, args) {
      commands.push(args);
    }
  }
  const globals = {
    aws: await import("@pulumi/aws"),
    sst: { Secret, x: { DevCommand } },
    $config: (config) => config,
    $app: { name: "bumpline", stage },
    $dev: command === "dev",
    $cli: { command: command === "dev" ? "deploy" : command, paths: { root: operator.root } },
  };
  for (const [name, value] of Object.entries(globals)) vi.stubGlobal(name, value);
  const { default: config } = await import("../../../sst.config.ts");
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  try {
    const outputs = await resolved(await config.run());
    await pulumi.runtime.waitForRPCs();
    return { config, outputs, resources, commands: await resolved(commands), printed: log.mock.calls.join("\n") };
  } finally {
    log.mockRestore();
  }
}

describe("a stage", { timeout: 600_000 }, () => {
  it("in dev mode, starts the local service with its secrets, and deploys nothing", async () => {
    const { config, resources, commands } = await sst("dev", "first.last");
    expect(["dev", "production"].map((stage) => config.app({ stage }).protect)).toEqual([false, true]);
    const environment = { BUMPLINE_API_KEY: SECRETS.ApiKey, GITHUB_TOKEN: SECRETS.GithubToken };
    expect(commands).toMatchObject([{ dev: { command: "npm start" }, environment }]);
    expect([resources, await uploads()]).toEqual([[], 0]);
  });

  it("deploys the CDK app's template with its own settings, and its secrets as the stack's parameters", async () => {
    const { outputs, resources } = await sst("deploy");
    expect(outputs).toEqual({ url: OUTPUTS.Url, parameters: OUTPUTS.Parameters });
    expect(resources[0].type).toBe(STACK);
    const ofType = (type) => resources.filter((resource) => resource.type === type).map(({ inputs }) => inputs);
    // Pulumi wraps a secret input, and keeps it encrypted in its state.
    expect(ofType("aws:ssm/parameter:Parameter").sort((a, b) => a.name.localeCompare(b.name))).toMatchObject([
      { name: `${OUTPUTS.Parameters}/api-key`, type: "SecureString", value: { value: SECRETS.ApiKey } },
      { name: `${OUTPUTS.Parameters}/github-token`, type: "SecureString", value: { value: SECRETS.GithubToken } },
    ]);

    const [{ name, templateUrl, capabilities: Capabilities }] = ofType(STACK);
    const { host, pathname } = new URL(templateUrl);
    expect([name, host]).toEqual(["Bumpline-dev", `${ASSETS}.s3.us-east-1.amazonaws.com`]);
    const TemplateURL = `${aws.url}/${ASSETS}${pathname}`;
    const template = await (await fetch(TemplateURL)).text();
    expect(template).toContain('"MemorySize": 512');
    expect(template).not.toMatch(/sst-api-key|AWS::CloudFront/);
    expect(await aws.createStack(name, { TemplateURL, Capabilities }), aws.output()).toBe("CREATE_COMPLETE");
  });

  it("shows what would change inside the stack, and uploads nothing", async () => {
    const before = await uploads();
    const context = { "bumpline:stages": { dev: { ...SMALL, memory: 640 } } };
    writeFiles(operator.root, { "cdk.json": JSON.stringify({ context }) });
    const { printed } = await sst("diff");
    expect(printed).toMatch(/AWS::Lambda::Function.*\n.*MemorySize\n.*512\n.*640/);
    expect([printed.includes("DynamoDB"), await uploads()]).toEqual([false, before]);
  });

  it("that is deployed is refused in dev mode, which would delete its stack", async () => {
    await expect(sst("dev")).rejects.toThrow(/deployed as Bumpline-dev.*would delete/);
  });

  it("whose data has outlived its stack is not deployed over it", async () => {
    await aws.putParameter(`${OUTPUTS.Parameters}/pipelines/kept/TOKEN`, "kept");
    await aws.deleteStack("Bumpline-dev");
    await expect(sst("deploy")).rejects.toThrow(/npm run deploy -- -c bumpline:stage=dev/);
  });

  it("whose first deployment was rolled back is cleared for the next try", async () => {
    const Taken = { Type: "AWS::S3::Bucket", Properties: { BucketName: ASSETS } };
    const TemplateBody = JSON.stringify({ Description: DESCRIPTION, Resources: { Taken } });
    expect(await aws.createStack("Bumpline-dev", { TemplateBody })).toBe("ROLLBACK_COMPLETE");
    await expect(sst("deploy")).rejects.toThrow(/cleared away.*sst refresh --stage dev/);
    expect(await aws.statusOf("Bumpline-dev")).toBeUndefined();
  });
});
