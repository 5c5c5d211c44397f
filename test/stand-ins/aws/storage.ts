/** DynamoDB (dynalite), S3 and Parameter Store. Each service is a function from a caller's request to a reply. */
import { once } from "node:events";
import dynalite from "dynalite";
import { AwsError, check } from "./iam.ts";
import { arn } from "./template.ts";

/** For services whose operation is in `X-Amz-Target`. */
export function jsonService(operations) {
  return async ({ headers, body }, caller) => {
    const json = await operations[headers["x-amz-target"].split(".")[1]](JSON.parse(body), caller);
    return { json: json ?? {} };
  };
}

export async function startDynamoDb({ stack, iam }) {
  const server = dynalite({ createTableMs: 0 });
  server.keepAliveTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");
  async function forward(target, body) {
    const headers = {
      "x-amz-target": target,
      "content-type": "application/x-amz-json-1.0",
      "x-amz-date": "20260101T000000Z",
      authorization: "AWS4-HMAC-SHA256 Credential=dummy, SignedHeaders=host, Signature=dummy",
    };
    const reply = await fetch(`http://127.0.0.1:${server.address().port}`, { method: "POST", headers, body });
    return { status: reply.status, headers: { "content-type": headers["content-type"] }, body: await reply.text() };
  }

  const { TableName, KeySchema, AttributeDefinitions, BillingMode } = stack.one("DynamoDB::Table");
  const table = JSON.stringify({ TableName, KeySchema, AttributeDefinitions, BillingMode });
  const created = await forward("DynamoDB_20120810.CreateTable", table);
  if (created.status !== 200) throw new Error(created.body);

  return {
    answer({ headers, body }, caller) {
      const target = headers["x-amz-target"];
      const { TableName, Key, Item, ExpressionAttributeValues: values } = JSON.parse(body);
      const context = { "dynamodb:LeadingKeys": [((Key ?? Item)?.pk ?? values[":pk"]).S] };
      iam.demand(caller, `dynamodb:${target.split(".")[1]}`, arn("dynamodb", `table/${TableName}`), context);
      return forward(target, body);
    },
    close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      return closed;
    },
  };
}

const S3_ACTIONS = { GET: "s3:GetObject", PUT: "s3:PutObject", DELETE: "s3:DeleteObject" };

export function s3({ stack, iam, objects }) {
  const bucket = stack.one("S3::Bucket");
  return ({ method, path, body }, caller) => {
    const [, name, key] = /^\/([^/]+)\/(.+)$/.exec(decodeURIComponent(path));
    iam.demand(caller, S3_ACTIONS[method], `arn:aws:s3:::${name}/${key}`);
    if (method === "PUT") objects.set(key, body);
    if (method === "DELETE") objects.delete(key);
    if (method !== "GET") return { status: method === "PUT" ? 200 : 204 };
    if (objects.has(key)) return { body: objects.get(key) };
    // S3 admits that a key is missing only to those who could have listed it.
    iam.demand(caller, "s3:ListBucket", bucket.arn);
    throw new AwsError("NoSuchKey", "The specified key does not exist.", 404);
  };
}

export function ssm({ iam, parameters }) {
  function existing(action, name, caller) {
    iam.demand(caller, action, arn("ssm", `parameter${name}`));
    if (!parameters.has(name)) throw new AwsError("ParameterNotFound");
    return name;
  }
  return jsonService({
    GetParameter({ Name, WithDecryption }, caller) {
      const value = parameters.get(existing("ssm:GetParameter", Name, caller));
      return { Parameter: { Name, Type: "SecureString", Value: WithDecryption ? value : "ciphertext" } };
    },
    DeleteParameter: ({ Name }, caller) => void parameters.delete(existing("ssm:DeleteParameter", Name, caller)),
    PutParameter({ Name, Value, Type, Tier, Overwrite }, caller) {
      iam.demand(caller, "ssm:PutParameter", arn("ssm", `parameter${Name}`));
      check(/^(\/[\w.-]+){1,15}$/.test(Name) && !/^\/(aws|ssm)/i.test(Name), `bad name ${Name}`);
      check(Type === "SecureString", "this stack keeps only secrets");
      check(Value && Buffer.byteLength(Value) <= ((Tier ?? "Standard") === "Standard" ? 4096 : 8192), "bad length");
      check(!/\{\{.*\}\}/s.test(Value), "a parameter's value cannot nest another parameter");
      if (parameters.has(Name) && !Overwrite) throw new AwsError("ParameterAlreadyExists");
      parameters.set(Name, Value);
      return { Version: 1 };
    },
  });
}
