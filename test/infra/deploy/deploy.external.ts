/** `npm run deploy` and `npm run remove`, with the real `cdk`, through one service's whole life on ministack. */

import { CloudFormationClient, DescribeStackResourceCommand } from "@aws-sdk/client-cloudformation";
import {
  CreateTableCommand,
  DynamoDBClient,
  GetItemCommand,
  ListTablesCommand,
  PutItemCommand,
} from "@aws-sdk/client-dynamodb";
import { IAMClient, ListRolesCommand } from "@aws-sdk/client-iam";
import { HeadObjectCommand, ListBucketsCommand, PutObjectCommand, S3Client } from "@aws-sdk/client-s3";
import { GetParametersByPathCommand, SSMClient } from "@aws-sdk/client-ssm";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { ensureEcsRole } from "../../../infra/deploy/checks.ts";
import { SMALL } from "../../support/aws/assembly.ts";
import { ACCOUNT, startMinistack } from "../../support/aws/ministack.ts";
import { operatorAt } from "../../support/aws/operator.ts";
import { manifest } from "../../support/aws/projects.ts";
import released from "../released-0.1.0.json" with { type: "json" };

const DOMAIN = { domainName: "bumpline.example.com", certificateArn: `arn:aws:acm:us-east-1:${ACCOUNT}:certificate/1` };
const BUCKET = `bumpline-${ACCOUNT}-us-east-1`;

let aws;
let operator;
let domain;

function deploy(settings) {
  const flags = Object.entries({ ...SMALL, ...settings }).flatMap(([name, value]) => [
    "-c",
    `bumpline:${name}=${value}`,
  ]);
  return operator.npm(["run", "deploy", "--", "--require-approval=never", ...flags]);
}

async function createStack(name, Resources) {
  expect(await aws.createStack(name, { TemplateBody: JSON.stringify({ Resources }) })).toBe("CREATE_COMPLETE");
}

const remove = (...args) => operator.npm(["run", "remove", "--", ...args]);

function succeeds({ code, output }) {
  expect(code, output).toBe(0);
  return output;
}

async function stored() {
  const { TableNames } = await aws.send(DynamoDBClient, new ListTablesCommand({}));
  const { Buckets } = await aws.send(S3Client, new ListBucketsCommand({}));
  const query = { Path: "/bumpline", Recursive: true, WithDecryption: true };
  const { Parameters } = await aws.send(SSMClient, new GetParametersByPathCommand(query));
  return {
    tables: TableNames.sort(),
    buckets: Buckets.map(({ Name }) => Name).filter((name) => !name.startsWith("cdk-")),
    parameters: Object.fromEntries(Parameters.map(({ Name, Value }) => [Name, Value])),
  };
}

/** Calls the service that a deployment's output names. */
async function call(output, path, options) {
  const id = /^Bumpline\.Endpoint = http:\/\/(\w+)\./m.exec(output)[1];
  const key = (await stored()).parameters["/bumpline/Bumpline/api-key"];
  const headers = { authorization: `Bearer ${key}`, "content-type": "application/json" };
  return fetch(`${aws.url}/_aws/execute-api/${id}/$default${path}`, { headers, ...options });
}

beforeAll(async () => {
  aws = await startMinistack();
  operator = operatorAt(aws.url);
}, 240_000);
afterAll(() => aws?.close());

describe("one service, step by step", { timeout: 600_000 }, () => {
  it("says all that a new account and machine lack, and its advice works", async () => {
    const { code, output } = await operator.npm(["run", "deploy"]);
    expect([code, output]).toEqual([
      1,
      expect.stringMatching(/CDK is not set up.*\nDocker.*not installed.*tasks=false/),
    ]);
    const [, ...command] = /Run this once: (.*)/.exec(output)[1].split(" ");
    succeeds(await operator.npm(["exec", "--", ...command]));
  });

  it("makes the role that ECS needs, once", async () => {
    const iam = new IAMClient({ endpoint: aws.url });
    for (const _ of [1, 2]) await ensureEcsRole({ iam });
    const { Roles } = await iam.send(new ListRolesCommand({}));
    expect(Roles.filter(({ RoleName }) => /^AWSServiceRoleForECS$/i.test(RoleName))).toHaveLength(1);
  });

  it("leaves no table or bucket after a first deployment that fails, here on a DNS record that is taken", async () => {
    await createStack("Zone", { Zone: { Type: "AWS::Route53::HostedZone", Properties: { Name: "example.com" } } });
    const zone = new DescribeStackResourceCommand({ StackName: "Zone", LogicalResourceId: "Zone" });
    const HostedZoneId = (await aws.send(CloudFormationClient, zone)).StackResourceDetail.PhysicalResourceId;
    const Properties = { HostedZoneId, Name: DOMAIN.domainName, Type: "A", TTL: "60", ResourceRecords: ["192.0.2.1"] };
    await createStack("Obstacle", { Record: { Type: "AWS::Route53::RecordSet", Properties } });
    domain = { ...DOMAIN, hostedZoneId: HostedZoneId };
    const { code, output } = await deploy(domain);
    expect([code, await aws.statusOf("Bumpline")], output).toEqual([1, "ROLLBACK_COMPLETE"]);
    expect(output).toMatch(/DELETE_COMPLETE.*DynamoDB::Table/);
    expect(await stored()).toEqual({ tables: [], buckets: [], parameters: {} });
  });

  it("refuses to remove a stack that is no Bumpline service", async () => {
    expect(await remove("Obstacle", "--yes")).toMatchObject({
      code: 1,
      output: expect.stringContaining("not a Bumpline"),
    });
    await aws.deleteStack("Obstacle");
  });

  it("succeeds at the next try, with an API key that its output does not show", async () => {
    const output = succeeds(await deploy(domain));
    expect(output).toContain(`export BUMPLINE_URL=https://${DOMAIN.domainName}\n`);
    const key = (await stored()).parameters["/bumpline/Bumpline/api-key"];
    expect(key).toMatch(/^[0-9a-f]{64}$/);
    expect(output).toMatch(/The service is healthy/);
    expect(output).toMatch(/^export BUMPLINE_API_KEY=\$\(aws ssm get-parameter .*\/api-key /m);
    expect(output).not.toContain(key);
    const manifests = { "a.yaml": manifest("kept", { sources: { none: { kind: "file", spec: { file: "none" } } } }) };
    const pushed = await call(output, "/v1/pipelines/kept", { method: "PUT", body: JSON.stringify({ manifests }) });
    expect(pushed.status, await pushed.text()).toBe(201);
  });

  it("deletes nothing unasked, and the stack alone when told to", async () => {
    const before = await stored();
    const asked = await remove("Bumpline", "--delete-data");
    expect([asked.code, await aws.statusOf("Bumpline")]).toEqual([1, "CREATE_COMPLETE"]);
    expect(asked.output).toMatch(/deletes:\n.*stack Bumpline.*\n.*table Bumpline\n.*bucket bumpline-.*\n.*parameters/);
    expect(succeeds(await remove("Bumpline", "--yes"))).toMatch(/This stays.*\n.*table Bumpline/);
    expect([await aws.statusOf("Bumpline"), await stored()]).toEqual([undefined, before]);
  });

  it("touches no data of another name, another letter case, or another program", async () => {
    const KeySchema = [
      { AttributeName: "pk", KeyType: "HASH" },
      { AttributeName: "sk", KeyType: "RANGE" },
    ];
    const AttributeDefinitions = KeySchema.map(({ AttributeName }) => ({ AttributeName, AttributeType: "S" }));
    const orders = { TableName: "Orders", KeySchema, AttributeDefinitions, BillingMode: "PAY_PER_REQUEST" };
    await aws.send(DynamoDBClient, new CreateTableCommand(orders));
    const before = await stored();
    for (const name of ["Bumpline-staging", "bumpline", "Bump", "Orders"]) {
      const { code, output } = await remove(name, "--delete-data", "--yes");
      expect([code, output], name).toEqual([1, expect.stringContaining("no Bumpline service named")]);
    }
    expect(await stored()).toEqual(before);
  });

  it("takes the data over in a new deployment, with the same key", async () => {
    const before = await stored();
    const output = succeeds(await deploy());
    expect(output).toContain(`Taking over the stored data in Bumpline and ${BUCKET}`);
    expect(await stored()).toEqual(before);
    expect(await (await call(output, "/v1/pipelines/kept")).json()).toMatchObject({ id: "kept" });
  });

  it("deletes the data when told to, and not a neighbour's", async () => {
    const neighbour = "/bumpline/Bumpline-staging/api-key";
    await aws.putParameter(neighbour, "other");
    succeeds(await remove("Bumpline", "--delete-data", "--yes"));
    expect(await stored()).toEqual({ tables: ["Orders"], buckets: [], parameters: { [neighbour]: "other" } });
  });

  it("upgrades the first release's stored resources in place", async () => {
    expect(await aws.createStack("Bumpline", { TemplateBody: JSON.stringify(released) })).toBe("CREATE_COMPLETE");
    const [Item, object] = [
      { pk: { S: "mark" }, sk: { S: "mark" } },
      { Bucket: BUCKET, Key: "mark" },
    ];
    await aws.send(DynamoDBClient, new PutItemCommand({ TableName: "Bumpline", Item }));
    await aws.send(S3Client, new PutObjectCommand({ ...object, Body: "mark" }));
    await aws.putParameter("/bumpline/Bumpline/api-key", "old");
    const before = await stored();
    const output = succeeds(await deploy());
    expect([await aws.statusOf("Bumpline"), await stored()]).toEqual(["UPDATE_COMPLETE", before]);
    expect((await aws.send(DynamoDBClient, new GetItemCommand({ TableName: "Bumpline", Key: Item }))).Item).toEqual(
      Item,
    );
    expect((await aws.send(S3Client, new HeadObjectCommand(object))).ContentLength).toBe(4);
    expect((await call(output, "/v1/pipelines")).status).toBe(200);
  });
});
