import { copyFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import * as pulumi from "@pulumi/pulumi";
import { expect, it, onTestFinished, vi } from "vitest";
import { signerOf } from "../stand-ins/aws/index.ts";
import { xml } from "../stand-ins/aws/sts.ts";
import { ACCOUNT } from "../stand-ins/aws/template.ts";
import { serve } from "../stand-ins/serve.ts";
import { ROOT, stackBundles } from "../support/aws/assembly.ts";
import { tempFolder } from "../support/folders.ts";

const BUCKET = `cdk-hnb659fds-assets-${ACCOUNT}-eu-west-1`;

/** An account that CDK has bootstrapped, and whose registry has the task's image already, so no Docker is needed. */
async function startAccount() {
  const uploads = new Map();
  const services = {
    sts({ body }) {
      const action = new URLSearchParams(body.toString()).get("Action");
      const Credentials = {
        AccessKeyId: "test",
        SecretAccessKey: "test",
        SessionToken: "test",
        Expiration: "2100-01-01T00:00:00Z",
      };
      const result = { Account: ACCOUNT, Arn: `arn:aws:iam::${ACCOUNT}:user/test`, Credentials };
      return { body: xml({ [`${action}Response`]: { [`${action}Result`]: result } }) };
    },
    ecr: () => ({ json: { repositories: [{ repositoryUri: "registry.invalid/assets" }], imageDetails: [{}] } }),
    s3({ method, path, body, query }) {
      if (method === "PUT") return uploads.set(path, body) && { headers: { etag: '"1"' } };
      return { body: xml({ [query.has("list-type") ? "ListBucketResult" : "Configuration"]: "" }) };
    },
  };
  const account = await serve((request) => services[signerOf(request).service](request));
  onTestFinished(() => account.close());
  return { url: account.url, uploads };
}

/** The project, with a `synth` script that takes the tests' bundles instead of building `dist`. */
async function project() {
  const scripts = { synth: `tsx infra/app.ts --bundles "${await stackBundles()}"` };
  const root = tempFolder({ "package.json": JSON.stringify({ type: "module", scripts }) });
  for (const name of ["infra", "node_modules"]) symlinkSync(join(ROOT, name), join(root, name));
  copyFileSync(join(ROOT, "cdk.json"), join(root, "cdk.json"));
  return root;
}

it("deploys the CDK app's template as a stack of the stage's own", async () => {
  const [account, root] = await Promise.all([startAccount(), project()]);
  const variables = {
    AWS_ENDPOINT_URL: account.url,
    AWS_PROFILE: undefined,
    HOME: tempFolder(),
    CDK_DOCKER: "false",
    // The other tests validate the same stack.
    CDK_VALIDATION: "false",
    npm_config_offline: "true",
    npm_config_update_notifier: "false",
  };
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);

  const resources = [];
  const outputs = { Url: "https://example.cloudfront.net", Parameters: "/bumpline/Bumpline-dev" };
  await pulumi.runtime.setMocks({
    call: () => ({ region: "eu-west-1" }),
    newResource: (resource) => resources.push(resource) && { id: "id", state: { ...resource.inputs, outputs } },
  });
  const globals = {
    aws: await import("@pulumi/aws"),
    $config: (config) => config,
    $app: { name: "bumpline", stage: "dev" },
    $cli: { command: "deploy", paths: { root } },
  };
  for (const [name, value] of Object.entries(globals)) vi.stubGlobal(name, value);

  const { default: config } = await import("../../sst.config.ts");
  expect(["dev", "production"].map((stage) => config.app({ stage }).protect)).toEqual([false, true]);
  const result = await config.run();
  expect(await new Promise((resolve) => pulumi.output(result).apply(resolve))).toEqual({
    url: outputs.Url,
    parameters: outputs.Parameters,
  });

  expect(resources).toMatchObject([
    { type: "aws:cloudformation/stack:Stack", inputs: { name: "Bumpline-dev", capabilities: ["CAPABILITY_IAM"] } },
  ]);
  const { host, pathname } = new URL(resources[0].inputs.templateUrl);
  expect(host).toBe(`${BUCKET}.s3.eu-west-1.amazonaws.com`);
  const all = Object.values(JSON.parse(account.uploads.get(`/${BUCKET}${pathname}`)).Resources);
  const propertiesOf = (type) => all.filter(({ Type }) => Type === type).map(({ Properties }) => Properties);
  expect(propertiesOf("AWS::DynamoDB::Table")).toMatchObject([{ TableName: "Bumpline-dev" }]);
  const code = new Set(propertiesOf("AWS::Lambda::Function").map(({ Code }) => `/${BUCKET}/${Code.S3Key}`));
  expect(new Set(account.uploads.keys())).toEqual(new Set([...code, `/${BUCKET}${pathname}`]));
}, 240_000);
