import { AwsError, check } from "./iam.ts";

export function sts({ iam }) {
  return ({ body }, caller) => {
    const { Action, RoleArn, RoleSessionName, DurationSeconds, Policy } = Object.fromEntries(
      new URLSearchParams(body.toString()),
    );
    iam.demand(caller, `sts:${Action}`, RoleArn);
    if (!iam.trusts(RoleArn, { AWS: caller.role.arn })) throw new AwsError("AccessDenied", "not trusted", 403);
    check(/^[\w+=,.@-]{2,64}$/.test(RoleSessionName), "bad session name");
    check(DurationSeconds >= 900 && DurationSeconds <= 3600, "role chaining allows one hour at most");
    check(Policy.length <= 2048, "the session policy is too long");
    const { accessKeyId, secretAccessKey, sessionToken } = iam.issue(RoleArn, JSON.parse(Policy));
    const fields = {
      AccessKeyId: accessKeyId,
      SecretAccessKey: secretAccessKey,
      SessionToken: sessionToken,
      Expiration: new Date(Date.now() + DurationSeconds * 1000).toISOString(),
    };
    return { body: xml({ AssumeRoleResponse: { AssumeRoleResult: { Credentials: fields } } }) };
  };
}

export function xml(value) {
  if (typeof value !== "object") return String(value).replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return Object.entries(value)
    .map(([tag, inner]) => `<${tag}>${xml(inner)}</${tag}>`)
    .join("");
}
