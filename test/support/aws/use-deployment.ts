import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { deploy } from "./deployment.ts";

/** Every secret in these tests starts so: the pipelines', the operator's, and the keys that STS hands out. */
const SECRET = /pipeline-secret|operator-(api-key|webhook-secret|token)|dummy-(secret|token)/;

/** One deployment for a test file. After every test, no call may have been refused and no secret may have got out. */
export function useDeployment(shape, options) {
  const site = {};
  beforeAll(async () => {
    Object.assign(site, await deploy(shape, options));
  }, 240_000);
  afterEach(async () => {
    const { aws, github } = site;
    await aws.idle();
    Object.assign(aws, { around: {}, intercept: undefined, losesEvents: false });
    github.intercept = undefined;
    const stored = aws.requests.splice(0).filter(({ headers }) => !headers["x-amz-target"]?.startsWith("AmazonSSM"));
    const seen = {
      history: JSON.stringify([...aws.executions.values()].map(({ history }) => history)),
      overrides: JSON.stringify(aws.taskStarts),
      logs: aws.logs.join(""),
      "requests to other services than SSM": stored.map(({ body }) => body.toString("latin1")).join(""),
    };
    expect([...aws.iam.denials.splice(0), ...aws.errors.splice(0), ...aws.deadLetters.splice(0)]).toEqual([]);
    expect(Object.keys(seen).filter((place) => SECRET.test(seen[place]))).toEqual([]);
    expect([...aws.parameters.keys()].filter((name) => name.includes("/tickets/"))).toEqual([]);
  });
  afterAll(() => site.close?.());
  return site;
}
