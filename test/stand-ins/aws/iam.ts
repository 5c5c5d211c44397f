import { shortName } from "./template.ts";

const list = (value) => [value ?? []].flat();

function isLike(pattern, text) {
  const source = pattern.replace(/[.+^${}()|[\]\\]/g, "\\$&").replaceAll("*", ".*");
  return new RegExp(`^${source.replaceAll("?", ".")}$`, "s").test(text);
}

const COMPARISONS = { StringEquals: (wanted, given) => wanted === given, StringLike: isLike };

function meets(condition, context) {
  return Object.entries(condition ?? {}).every(([operator, keys]) => {
    const compare = COMPARISONS[operator.replace("ForAllValues:", "")];
    if (!compare) throw new Error(`the stand-in does not know the operator ${operator}`);
    return Object.entries(keys).every(([key, wanted]) => {
      const fits = (given) => list(wanted).some((value) => compare(value, given));
      return operator.startsWith("ForAllValues:") ? list(context[key]).every(fits) : list(context[key]).some(fits);
    });
  });
}

/** Takes statements apart into single permissions, so that each can be found used or unused. */
function grantsOf(statements) {
  return statements.flatMap(({ Effect, Action, Resource, Condition, ...rest }) => {
    if (Effect !== "Allow" || Object.keys(rest).length > 0) throw new Error("the stand-in knows only plain Allows");
    const partitions = Condition?.["ForAllValues:StringLike"]?.["dynamodb:LeadingKeys"];
    const withKey = (key) => ({ ...Condition, "ForAllValues:StringLike": { "dynamodb:LeadingKeys": key } });
    const scopes = partitions?.map((key) => ({ key, condition: withKey(key) })) ?? [{ condition: Condition }];
    return list(Action).flatMap((action) =>
      list(Resource).flatMap((resource) => scopes.map((scope) => ({ action, resource, ...scope, used: false }))),
    );
  });
}

const matching = (grants, action, resource, context) =>
  grants.filter(
    (grant) => isLike(grant.action, action) && isLike(grant.resource, resource) && meets(grant.condition, context),
  );

/** The stack's roles, as IAM reads them. A caller is `{ role, session? }`, known by its access key. */
export function createIam(stack) {
  const roles = stack.all("IAM::Role").map(({ id, arn, AssumeRolePolicyDocument: trust }) => {
    const policies = stack.all("IAM::Policy").filter(({ Roles }) => Roles.includes(id));
    const grants = grantsOf(policies.flatMap(({ PolicyDocument }) => PolicyDocument.Statement));
    return { name: shortName(id), arn, trust, grants };
  });
  const callers = new Map();
  const roleOf = (arn) => roles.find((role) => role.arn === arn);

  const iam = {
    roles,
    /** Every call that was refused, in words. */
    denials: [],
    caller: (roleArn) => ({ role: roleOf(roleArn) }),
    callerOf: (accessKeyId) => callers.get(accessKeyId),

    /** Dummy keys that stand for a role, narrowed by a session policy if there is one. */
    issue(roleArn, policy) {
      const accessKeyId = `TESTKEY${callers.size}`;
      callers.set(accessKeyId, { role: roleOf(roleArn), session: policy && grantsOf(policy.Statement) });
      return {
        accessKeyId,
        secretAccessKey: `dummy-secret-${accessKeyId}`,
        sessionToken: `dummy-token-${accessKeyId}`,
      };
    },

    permits({ role, session }, action, resource, context = {}) {
      if (session && matching(session, action, resource, context).length === 0) return false;
      const grants = matching(role.grants, action, resource, context);
      for (const grant of grants) grant.used = true;
      return grants.length > 0;
    },

    /** Throws what AWS answers, and notes it: the product may swallow an error that a test must still see. */
    demand(caller, action, resource, context = {}) {
      if (iam.permits(caller, action, resource, context)) return;
      const message = `${caller.role.name} may not ${action} on ${resource} ${JSON.stringify(context)}`;
      iam.denials.push(message);
      throw new AwsError(action.startsWith("s3:") ? "AccessDenied" : "AccessDeniedException", message, 403);
    },

    /** `principal` is `{ AWS: arn }` or `{ Service: name }`. */
    trusts(roleArn, principal, context = {}) {
      const [[kind, name]] = Object.entries(principal);
      return roleOf(roleArn).trust.Statement.some(
        ({ Principal, Condition }) => list(Principal[kind]).includes(name) && meets(Condition, context),
      );
    },
  };
  return iam;
}

export class AwsError extends Error {
  constructor(name, message = name, status = 400) {
    super(message);
    Object.assign(this, { name, status });
  }
}

export function check(isValid, message) {
  if (!isValid) throw new AwsError("ValidationException", message);
}
