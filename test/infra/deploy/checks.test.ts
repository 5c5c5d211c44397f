import { expect, it, onTestFinished, vi } from "vitest";
import { openAccount } from "../../../infra/deploy/account.ts";
import { checkBootstrap, checkDocker } from "../../../infra/deploy/checks.ts";
import { remediesFor } from "../../../infra/deploy/stacks.ts";
import { serve } from "../../stand-ins/serve.ts";
import { ROOT } from "../../support/aws/assembly.ts";
import { runProgram } from "../../support/processes.ts";

const answering = (reply) => ({ send: async () => reply() });

it("names missing credentials, region and Docker together, before it asks AWS anything", async () => {
  const aws = await serve(() => undefined);
  onTestFinished(() => aws.close());
  const env = { AWS_ENDPOINT_URL: aws.url, AWS_EC2_METADATA_DISABLED: "true", CDK_DOCKER: "no-such-docker" };
  const { code, stderr } = await runProgram(process.execPath, ["--import", "tsx", "infra/deploy/deploy.ts"], {
    cwd: ROOT,
    env,
  });
  expect(stderr.trim().split("\n")).toEqual([
    expect.stringMatching(/credentials are missing.*aws configure/),
    expect.stringMatching(/No AWS region.*AWS_REGION/),
    expect.stringMatching(/not installed.*bumpline:tasks=false/),
  ]);
  expect([code, aws.requests]).toEqual([1, []]);
});

it("tells a Docker that is stopped from one that is missing", async () => {
  vi.stubEnv("CDK_DOCKER", "false");
  onTestFinished(() => vi.unstubAllEnvs());
  await expect(checkDocker()).rejects.toThrow(/does not answer\. Start it/);
});

it("does not blame the credentials when AWS cannot be reached", async () => {
  const closed = await serve(() => undefined);
  await closed.close();
  vi.stubEnv("AWS_ENDPOINT_URL", closed.url).stubEnv("AWS_PROFILE", undefined);
  onTestFinished(() => vi.unstubAllEnvs());
  await expect(openAccount("eu-west1")).rejects.toThrow(/^AWS cannot be reached in eu-west1 .*region's name/);
});

it("reaches AWS through the company's proxy", async () => {
  const identity = "<GetCallerIdentityResult><Account>123456789012</Account></GetCallerIdentityResult>";
  const proxy = await serve(() => ({ body: `<GetCallerIdentityResponse>${identity}</GetCallerIdentityResponse>` }));
  onTestFinished(() => vi.unstubAllEnvs() && proxy.close());
  for (const name of ["AWS_PROFILE", "http_proxy", "no_proxy", "NO_PROXY"]) vi.stubEnv(name, undefined);
  vi.stubEnv("AWS_ENDPOINT_URL", "http://aws.invalid").stubEnv("HTTP_PROXY", proxy.url);
  expect((await openAccount("eu-west-1")).id).toBe("123456789012");
});

it("advises a bootstrap with the profile and the qualifier of this deployment", async () => {
  vi.stubEnv("AWS_PROFILE", "staging");
  onTestFinished(() => vi.unstubAllEnvs());
  const ssm = answering(() => Promise.reject(Object.assign(new Error("no"), { name: "ParameterNotFound" })));
  const check = checkBootstrap({ id: "1", region: "eu-west-1", ssm }, { "@aws-cdk/core:bootstrapQualifier": "own" });
  await expect(check).rejects.toThrow('bootstrap aws://1/eu-west-1 --app= --profile "staging" --qualifier own');
});

it("lets a role deploy that may not check the bootstrap", async () => {
  const ssm = answering(() => Promise.reject(Object.assign(new Error("no"), { name: "AccessDeniedException" })));
  await expect(checkBootstrap({ ssm }, {})).resolves.toBeUndefined();
});

it.each([
  ["'MemorySize' value failed to satisfy constraint: Member must have value less than or equal to 512", /memory=512/],
  ["Your account must be verified before you can add new CloudFront resources.", /cdn=false/],
  ["Unable to assume the service linked role. Please verify that the ECS service linked role exists.", /again/],
])("has a remedy for this deployment's failure alone: %s", async (ResourceStatusReason, remedy) => {
  const cloudFormation = answering(() => ({ StackEvents: [{ Timestamp: new Date(2000), ResourceStatusReason }] }));
  expect(await remediesFor({ cloudFormation }, "Bumpline", new Date(1000))).toEqual([expect.stringMatching(remedy)]);
  expect(await remediesFor({ cloudFormation }, "Bumpline", new Date(3000))).toEqual([]);
});
