import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import validate from "asl-validator";
import { beforeAll, describe, expect, it } from "vitest";
import { readSettings } from "../../infra/settings.ts";
import { statesOf } from "../stand-ins/aws/step-functions.ts";
import { readStack } from "../stand-ins/aws/template.ts";
import { assembly, ROOT } from "../support/aws/assembly.ts";
import { tempFolder } from "../support/folders.ts";
import { runProgram } from "../support/processes.ts";
import released from "./released-0.1.0.json" with { type: "json" };

describe.each(["plain", "small", "full"])("the %s stack", (name) => {
  let folder;
  let stack;
  let definition;
  const readJson = (file) => JSON.parse(readFileSync(join(folder, file), "utf8"));
  beforeAll(async () => {
    folder = await assembly(name);
    stack = readStack(folder);
    definition = JSON.parse(stack.one("StepFunctions::StateMachine").DefinitionString);
  }, 240_000);

  it("needs no look-up in an account, and has no finding of cdk-nag", () => {
    expect(readJson("manifest.json").missing).toBeUndefined();
    expect(readJson("validation-report.json").pluginReports.flatMap(({ violations }) => violations)).toEqual([]);
  });

  it("has a definition that asl-validator accepts", () => {
    const { isValid, errorsText } = validate(definition, { checkArn: true, checkPaths: true });
    expect(isValid, errorsText()).toBe(true);
  });

  it("limits the time of every task, and outwaits each function", () => {
    expect(definition.TimeoutSeconds).toBe(12 * 3600);
    for (const [name, state] of statesOf(definition).filter(([, { Type }]) => Type === "Task")) {
      const lambda = stack.all("Lambda::Function").find(({ arn }) => arn === state.Resource);
      expect(state.TimeoutSeconds, name).toBeGreaterThan(lambda?.Timeout ?? 0);
      expect(state.Retry.flatMap(({ ErrorEquals }) => ErrorEquals).join(), name).not.toMatch(
        /States\.(ALL|TaskFailed)/,
      );
    }
  });

  it("has nothing that bills by the hour", () => {
    const hourly = /NatGateway|EIP|VPCEndpoint|ECS::Service|EC2::Instance|LoadBalancer|WAF|KMS::Key|SecretsManager/;
    expect(stack.resources.filter(({ type }) => hourly.test(type))).toEqual([]);
    expect(JSON.stringify(stack.template)).not.toContain("Provisioned");
    expect(stack.one("DynamoDB::Table").BillingMode).toBe("PAY_PER_REQUEST");
  });

  it("keeps its data when it is deleted, under names and ids that an upgrade must not change", () => {
    expect(stack.one("DynamoDB::Table")).toMatchObject({
      id: "DataTableFDBAD0F2",
      TableName: "Bumpline",
      deletionPolicy: "RetainExceptOnCreate",
      TimeToLiveSpecification: { AttributeName: "expires", Enabled: true },
      PointInTimeRecoverySpecification: { PointInTimeRecoveryEnabled: true },
    });
    const bucket = stack.one("S3::Bucket");
    expect(bucket).toMatchObject({
      id: "DataBucketE6B0FAA8",
      BucketName: "bumpline-123456789012-us-east-1",
      deletionPolicy: "RetainExceptOnCreate",
    });
    const expiring = bucket.LifecycleConfiguration.Rules.filter(({ ExpirationInDays }) => ExpirationInDays);
    expect(expiring).toMatchObject([{ Prefix: "runs/", ExpirationInDays: 31 }]);
  });

  it("replaces nothing that a stack of the first release has stored", () => {
    const { Resources, Outputs, Description } = stack.template;
    expect(Object.keys(released.Resources)).toHaveLength(3);
    for (const [id, { Type, Properties, UpdateReplacePolicy }] of Object.entries(released.Resources)) {
      expect(Resources[id], id).toMatchObject({ Type, UpdateReplacePolicy });
      // Expressions are compared as written, since CloudFormation may take another spelling for another value.
      expect(Resources[id].Properties, id).toEqual(Properties);
    }
    expect([Description, Outputs.Parameters.Value]).toEqual([released.Description, released.Outputs.Parameters.Value]);
    expect(stack.all("SSM::Parameter")).toEqual([]);
  });

  it.skipIf(name === "small")("caches only what a reply allows, and apart for each credential and query", () => {
    expect(stack.one("CloudFront::CachePolicy").CachePolicyConfig).toMatchObject({
      MinTTL: 0,
      DefaultTTL: 0,
      ParametersInCacheKeyAndForwardedToOrigin: {
        HeadersConfig: { Headers: ["Authorization", "X-API-Key"] },
        QueryStringsConfig: { QueryStringBehavior: "all" },
      },
    });
    const { DefaultCacheBehavior, CacheBehaviors = [] } = stack.one("CloudFront::Distribution").DistributionConfig;
    for (const { CachePolicyId } of [DefaultCacheBehavior, ...CacheBehaviors]) {
      expect(CachePolicyId).toBe(stack.one("CloudFront::CachePolicy").id);
    }
    expect(CacheBehaviors).toHaveLength(name === "full" ? 4 : 0);
  });

  it("throttles the API, and accepts no connection to a task", () => {
    const { ThrottlingRateLimit } = stack.one("ApiGatewayV2::Stage").DefaultRouteSettings;
    expect(ThrottlingRateLimit).toBe(name === "full" ? 25 : 100);
    expect(JSON.stringify(stack.template)).not.toContain("SecurityGroupIngress");
  });

  it("sends every alarm to the topic, and lets every log expire", () => {
    const topic = stack.one("SNS::Topic").id;
    const alarms = stack.all("CloudWatch::Alarm");
    expect(alarms.map(({ AlarmActions }) => AlarmActions)).toEqual(Array(name === "small" ? 8 : 9).fill([topic]));
    expect(JSON.stringify(alarms)).toContain('"MetricName":"Throttles"');
    expect(new Set(stack.all("Logs::LogGroup").map(({ RetentionInDays }) => RetentionInDays))).toEqual(new Set([30]));
  });

  it.skipIf(name === "small")(
    "builds the task's image from the runner's bundle, with the runner's user and the functions' Node",
    () => {
      const containers = stack.one("ECS::TaskDefinition").ContainerDefinitions;
      const image = stack.assetOf(containers.at(-1).Image);
      const uid = containers[0].Environment.find(({ Name }) => Name === "BUMPLINE_COMMAND_UID").Value;
      const dockerfile = readFileSync(join(image, "Dockerfile"), "utf8");
      expect(readdirSync(image)).toEqual(["Dockerfile", "runner"]);
      expect(existsSync(join(image, "runner/index.js"))).toBe(true);
      // Docker without buildx leaves these empty, and fails on an empty platform.
      expect(dockerfile).not.toMatch(/\$\{?(BUILD|TARGET)[A-Z]+\b(?!:-)/);
      expect(dockerfile).toContain(`useradd --uid ${uid} `);
      expect(dockerfile).toContain(`ENTRYPOINT ${JSON.stringify(containers[0].EntryPoint).replace(",", ", ")}`);
      const runtimes = new Set(stack.all("Lambda::Function").map(({ Runtime }) => Runtime));
      expect([...runtimes]).toEqual([`nodejs${/node:(\d+)-/.exec(dockerfile)[1]}.x`]);
      expect(containers[0].Image.endsWith("/tools:1")).toBe(name === "full");
    },
  );
});

it("the small stack has no CloudFront, no network, no image and no function over 512 MB", async () => {
  const folder = await assembly("small");
  const stack = readStack(folder);
  expect(stack.resources.filter(({ type }) => /CloudFront|EC2|ECS/.test(type))).toEqual([]);
  expect(JSON.parse(readFileSync(join(folder, "Bumpline.assets.json"), "utf8")).dockerImages).toEqual({});
  expect(new Set(stack.all("Lambda::Function").map(({ MemorySize }) => MemorySize))).toEqual(new Set([512]));
  const domain = stack.one("ApiGatewayV2::DomainName");
  expect(stack.one("ApiGatewayV2::ApiMapping")).toMatchObject({ DomainName: domain.id, Stage: "$default" });
  expect(stack.one("Route53::RecordSet")).toMatchObject({
    Name: "bumpline.example.com.",
    AliasTarget: { DNSName: `${domain.id}.RegionalDomainName` },
  });
}, 240_000);

it("the full stack runs its workers and its task in the given VPC, and points the domain at CloudFront", async () => {
  const stack = readStack(await assembly("full"));
  const subnets = ["subnet-0a1b2c3d", "subnet-4e5f6a7b"];
  expect(stack.all("EC2::VPC")).toEqual([]);
  expect(stack.one("EC2::SecurityGroup").VpcId).toBe("vpc-0a1b2c3d");
  for (const { id, VpcConfig } of stack.all("Lambda::Function")) {
    expect(VpcConfig?.SubnetIds, id).toEqual(id.startsWith("Workers") ? subnets : undefined);
  }
  const { Shell } = JSON.parse(stack.one("StepFunctions::StateMachine").DefinitionString).States;
  const { Subnets, AssignPublicIp = "DISABLED" } = Shell.Parameters.NetworkConfiguration.AwsvpcConfiguration;
  expect([Subnets, AssignPublicIp]).toEqual([subnets, "DISABLED"]);
  const AliasTarget = { DNSName: `${stack.one("CloudFront::Distribution").id}.DomainName` };
  expect(stack.all("Route53::RecordSet")).toMatchObject(["A", "AAAA"].map((Type) => ({ Type, AliasTarget })));
}, 240_000);

it("the full stack gives lookupHosts to the API and to the edge function, and to no worker", async () => {
  const folder = await assembly("full");
  const hostsOf = (variables) => variables?.BUMPLINE_LOOKUP_HOSTS;
  const onEdge = readdirSync(folder)
    .map((name) => join(folder, name, "config.json"))
    .filter((file) => existsSync(file))
    .map((file) => hostsOf(JSON.parse(readFileSync(file, "utf8"))));
  const inRegion = readStack(folder)
    .all("Lambda::Function")
    .flatMap(({ id, Environment }) => (hostsOf(Environment?.Variables) ? [id, hostsOf(Environment.Variables)] : []));
  const hosts = "nexus.example:8443,*.corp.example";
  expect([onEdge, inRegion]).toEqual([[hosts], [expect.stringMatching(/^Api/), hosts]]);
}, 240_000);

it("gives each stage its own name and settings", () => {
  const context = { "bumpline:memory": 1024, "bumpline:stages": { dev: { memory: 512 }, typo: { memroy: 1 } } };
  const of = (stage) => readSettings({ ...context, "bumpline:stage": stage });
  expect([undefined, "dev", "production"].map(of)).toMatchObject([
    { name: "Bumpline", memory: 1024 },
    { name: "Bumpline-dev", memory: 512 },
    { name: "Bumpline-production", memory: 1024 },
  ]);
  expect(() => of("typo")).toThrow(/memroy/);
});

it("takes a domain in any letter case", () => {
  const context = { "bumpline:domainName": "Versions.Example.com", "bumpline:certificateArn": "arn:" };
  expect(readSettings(context).domainName).toBe("versions.example.com");
});

it("says what to do when the bundles are not built", async () => {
  const args = ["--import", "tsx", "infra/app.ts", "--bundles", tempFolder()];
  const env = { PATH: tempFolder(), CDK_OUTDIR: tempFolder(), AWS_EC2_METADATA_DISABLED: "true" };
  const { code, stderr } = await runProgram(process.execPath, args, { cwd: ROOT, env });
  expect([code, stderr]).toEqual([1, expect.stringContaining("api is not built: run `npm run build` first")]);
});

it.each([
  [{ edeg: true }, /bumpline:edeg is not a setting/],
  [{ name: "my_stack" }, /bumpline:name must be a letter/],
  [{ domainName: "example.com" }, /bumpline:domainName and certificateArn go together/],
  [{ requestsPerSecond: "many" }, /bumpline:requestsPerSecond/],
  [{ watchInterval: 90 }, /bumpline:watchInterval must be whole minutes/],
  [{ memory: 64 }, /bumpline:memory/],
  [{ edge: true, cdn: "false" }, /bumpline:edge needs bumpline:cdn/],
  [{ taskImage: "tools:1", tasks: false }, /bumpline:taskImage needs bumpline:tasks/],
  [{ vpcId: "vpc-1" }, /bumpline:vpcId and subnetIds go together/],
  [{ vpcId: "vpc-1", subnetIds: "subnet-1,sg-2" }, /bumpline:subnetIds.1 must be like subnet-/],
  [{ hostedZoneId: "Z1" }, /bumpline:hostedZoneId needs bumpline:domainName/],
  [{ githubAppClientId: "client" }, /and githubAppInstallationId go together/],
  [{ edge: "maybe" }, /bumpline:edge must be true or false/],
  [{ memory: "512MB" }, /bumpline:memory must be a whole number/],
  [{ domainName: "https://example.com", certificateArn: "arn:" }, /bumpline:domainName must be like/],
  [{ name: "ab" }, /bumpline:name must be a letter, then 2 to 31/],
  [{ allowedHosts: ["nexus.corp", "10.0.0.0/99"] }, /bumpline:allowedHosts is wrong: .*10\.0\.0\.0\/99/],
  [{ lookupHosts: "https://nexus.corp/npm" }, /bumpline:lookupHosts is wrong: .*nexus\.corp\/npm/],
  [{ publicRepositories: "acme" }, /bumpline:publicRepositories is wrong: .*"acme"/],
  [{ githubApiUrl: "github.corp:8443" }, /bumpline:githubApiUrl/],
])("refuses the settings %j", (given, message) => {
  const context = Object.fromEntries(Object.entries(given).map(([name, value]) => [`bumpline:${name}`, value]));
  expect(() => readSettings(context)).toThrow(message);
});
