import { readFileSync } from "node:fs";
import { join } from "node:path";

export const ACCOUNT = "123456789012";
export const REGION = "us-east-1";

export const arn = (service, resource) => `arn:aws:${service}:${REGION}:${ACCOUNT}:${resource}`;

const PSEUDO = {
  "AWS::AccountId": ACCOUNT,
  "AWS::Region": REGION,
  "AWS::Partition": "aws",
  "AWS::URLSuffix": "amazonaws.com",
};

/** What `Ref` and `Fn::GetAtt … Arn` give, for the types where it matters. `read` gives a resolved property. */
const IDENTITIES = {
  "AWS::DynamoDB::Table": (_, read) => [read("TableName"), arn("dynamodb", `table/${read("TableName")}`)],
  "AWS::S3::Bucket": (_, read) => [read("BucketName"), `arn:aws:s3:::${read("BucketName")}`],
  "AWS::IAM::Role": (id) => [id, `arn:aws:iam::${ACCOUNT}:role/${id}`],
  "AWS::Lambda::Function": (id) => [id, arn("lambda", `function:${id}`)],
  "AWS::SQS::Queue": (id) => [id, arn("sqs", id)],
  "AWS::Scheduler::ScheduleGroup": (_, read) => [read("Name"), arn("scheduler", `schedule-group/${read("Name")}`)],
  "AWS::ECS::TaskDefinition": (_, read) => Array(2).fill(arn("ecs", `task-definition/${read("Family")}:1`)),
  "AWS::StepFunctions::StateMachine": (_, read) =>
    Array(2).fill(arn("states", `stateMachine:${read("StateMachineName")}`)),
};

/** A synthesized stack with CloudFormation's functions worked out. `rewrite` changes its text first. */
export function readStack(folder, name = "Bumpline", rewrite = (text) => text) {
  const template = JSON.parse(rewrite(readFileSync(join(folder, `${name}.template.json`), "utf8")));

  function identify(id) {
    const { Type, Properties } = template.Resources[id];
    const [ref, Arn] = IDENTITIES[Type]?.(id, (key) => resolve(Properties[key])) ?? [id, arn("other", id)];
    return { ref, Arn, ApiEndpoint: `https://${id}.invalid` };
  }
  const ref = (id) => PSEUDO[id] ?? identify(id).ref;
  const functions = {
    Ref: ref,
    "Fn::GetAtt": ([id, attribute]) => identify(id)[attribute] ?? `${id}.${attribute}`,
    "Fn::Join": ([separator, parts]) => parts.join(separator),
    "Fn::Split": ([separator, text]) => text.split(separator),
    "Fn::Select": ([index, items]) => items[index],
    "Fn::Sub": (text) => text.replace(/\$\{([^}]+)\}/g, (_, id) => ref(id)),
    "Fn::GetAZs": () => [`${REGION}a`, `${REGION}b`],
  };

  function resolve(value) {
    if (Array.isArray(value)) return value.map(resolve);
    if (typeof value !== "object" || value === null) return value;
    const [first = ""] = Object.keys(value);
    if (first === "Ref" || first.startsWith("Fn::")) return functions[first](resolve(value[first]));
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, resolve(inner)]));
  }

  const resources = Object.entries(template.Resources).map(([id, { Type, Properties = {}, DeletionPolicy }]) => ({
    ...resolve(Properties),
    id,
    type: Type,
    arn: identify(id).Arn,
    deletionPolicy: DeletionPolicy,
  }));
  const all = (type) => resources.filter((resource) => resource.type === `AWS::${type}`);
  return {
    template,
    resources,
    all,
    one(type) {
      if (all(type).length !== 1) throw new Error(`the stack has ${all(type).length} of ${type}`);
      return all(type)[0];
    },
    /** The folder of the asset that has this hash in its key or tag. */
    assetOf: (reference) => join(folder, `asset.${/[0-9a-f]{64}/.exec(reference)[0]}`),
  };
}

/** `WorkersPlanFunction385756F0` and `WorkersPlanRole5879A289` are both `Plan`. */
export const shortName = (id) => id.replace(/^Workers|(Handler|Definition\w+)?(Function|Role)?[0-9A-F]{8}$/g, "");
