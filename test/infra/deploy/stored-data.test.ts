import { SSMClient } from "@aws-sdk/client-ssm";
import { expect, it } from "vitest";
import { findStoredData } from "../../../infra/deploy/stored-data.ts";

const BUCKET = "orders-1-eu-west-1";
const refuse = (name) => Promise.reject(Object.assign(new Error(name), { name }));

/** An account with a table `Orders` that has the same keys and expiry as Bumpline's. */
function accountWith({ bucket, parameters = [], owner }) {
  const tags = [{ Key: "aws:cloudformation:stack-name", Value: bucket?.madeBy }];
  const replies = {
    GetParametersByPath: () => ({ Parameters: parameters.map((Name) => ({ Name })) }),
    DescribeTable: () => ({ Table: { KeySchema: [{ AttributeName: "pk" }, { AttributeName: "sk" }] } }),
    DescribeTimeToLive: () => ({ TimeToLiveDescription: { AttributeName: "expires" } }),
    GetBucketTagging: () => (bucket?.madeBy ? { TagSet: tags } : refuse(bucket ? "NoSuchTagSet" : "NoSuchBucket")),
    GetBucketLifecycleConfiguration: () => ({ Rules: [{ Filter: { Prefix: bucket.expires } }] }),
    DescribeStackResources: (input) => ({ StackResources: owner ? [{ ...input, StackName: owner }] : [] }),
  };
  const client = { send: async (command) => replies[command.constructor.name.replace(/Command$/, "")](command.input) };
  const ssm = Object.assign(new SSMClient({}), client);
  return { id: "1", region: "eu-west-1", cloudFormation: client, dynamoDb: client, s3: client, ssm };
}

const BOTH = { table: "Orders", bucket: BUCKET };

it.each([
  ["another program's table", {}, {}],
  ["another program's table and bucket", { bucket: { expires: "uploads/" } }, {}],
  ["the bucket of a service in another letter case", { bucket: { expires: "runs/", madeBy: "orders" } }, {}],
  ["what another stack has taken over", { bucket: { expires: "runs/", madeBy: "Orders" }, owner: "Shop" }, {}],
  ["a removed service that had no secret", { bucket: { expires: "runs/", madeBy: "Orders" } }, BOTH],
  ["the same, without the bucket's tags", { bucket: { expires: "runs/" } }, BOTH],
  ["a removal that stopped after the bucket", { parameters: ["/bumpline/Orders/api-key"] }, { table: "Orders" }],
])("tells whose data it is, given %s", async (_, given, found) => {
  expect(await findStoredData(accountWith(given), "Orders")).toEqual(found);
});
