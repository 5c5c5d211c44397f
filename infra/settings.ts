import * as z from "zod";
import { messageOf } from "../core/base/errors.ts";
import { publicRepositories } from "../core/catalogs/github/cached-lists.ts";
import { createAddressGuard } from "../core/clients/http/guard.ts";
import { lookupHosts } from "../core/lookup/packages/hosts.ts";

const PREFIX = "bumpline:";
const DEFAULT_NAME = "Bumpline";

/** `cdk deploy -c` gives every value as text, and `cdk.json` gives it as JSON. */
const flag = z.union([z.boolean(), z.stringbool()], "must be true or false");
const whole = z.coerce.number("must be a whole number, without a unit").int();
const amount = whole.positive();
const list = z.union([z.string(), z.array(z.string()).transform((items) => items.join(","))]);
const address = z.url({ protocol: /^https?$/ });

/** Reads a list as the functions will: a wrong one would deploy, and then fail every request or run. */
function listReadBy(read: (text: string) => unknown) {
  return list.superRefine((text, context) => {
    try {
      read(text);
    } catch (error) {
      context.addIssue({ code: "custom", message: `is wrong: ${messageOf(error)}` });
    }
  });
}

/** Long enough for a table's name, and short enough for the bucket's, which adds the account and the region. */
export const STACK_NAME = /^[A-Za-z][A-Za-z0-9-]{2,31}$/;

const id = (pattern: RegExp, example: string) => z.string().regex(pattern, `must be like ${example}`);
const subnets = list
  .transform((text) => [...new Set(text.split(/[\s,]+/).filter(Boolean))])
  .pipe(z.array(id(/^subnet-[0-9a-f]+$/, "subnet-0a1b2c3d")).min(1));
const text = z.union([z.string(), z.int().transform(String)]);

const settings = z
  .strictObject({
    name: z.string().regex(STACK_NAME, "must be a letter, then 2 to 31 letters, digits and hyphens"),
    memory: amount.min(128).max(10_240).optional(),
    cdn: flag.default(true),
    tasks: flag.default(true),
    vpcId: id(/^vpc-[0-9a-f]+$/, "vpc-0a1b2c3d").optional(),
    subnetIds: subnets.optional(),
    // AWS refuses capital letters.
    domainName: id(/^[^\s/:]+$/, "versions.example.com")
      .toLowerCase()
      .optional(),
    certificateArn: z.string().startsWith("arn:").optional(),
    hostedZoneId: id(/^Z[A-Z0-9]+$/, "Z0A1B2C3D").optional(),
    edge: flag.default(false),
    requestsPerSecond: amount.default(100),
    alarmEmail: z.email().optional(),
    taskImage: z.string().min(1).optional(),
    taskCpu: amount.default(1024),
    taskMemory: amount.default(2048),
    cacheTtl: whole.nonnegative().optional(),
    watchInterval: amount.max(86_400).multipleOf(60, "must be whole minutes, in seconds").default(300),
    allowedHosts: listReadBy((text) => createAddressGuard({ BUMPLINE_ALLOWED_HOSTS: text })).optional(),
    lookupHosts: listReadBy((text) => lookupHosts({ BUMPLINE_LOOKUP_HOSTS: text })).optional(),
    publicRepositories: listReadBy((text) => publicRepositories({ BUMPLINE_PUBLIC_REPOSITORIES: text })).optional(),
    githubAppClientId: text.pipe(z.string().min(1)).optional(),
    githubAppInstallationId: text.pipe(id(/^\d+$/, "12345678")).optional(),
    githubServerUrl: address.optional(),
    githubApiUrl: address.optional(),
    githubGraphqlUrl: address.optional(),
  })
  .superRefine((given, context) => {
    type Name = keyof typeof given;
    const refuse = (name: Name, message: string) => context.addIssue({ code: "custom", path: [name], message });
    const together = (a: Name, b: Name) => !given[a] !== !given[b] && refuse(a, `and ${b} go together`);
    const needs = (a: Name, b: Name) => given[a] && !given[b] && refuse(a, `needs ${PREFIX}${b}`);
    together("domainName", "certificateArn");
    together("vpcId", "subnetIds");
    together("githubAppClientId", "githubAppInstallationId");
    needs("hostedZoneId", "domainName");
    needs("edge", "cdn");
    needs("taskImage", "tasks");
  });

export type Settings = z.infer<typeof settings>;

const staged = z.looseObject({
  name: z.string().default(DEFAULT_NAME),
  stage: z.string().min(1).optional(),
  stages: z.record(z.string(), z.record(z.string(), z.unknown())).default({}),
});

function parse<T>(schema: z.ZodType<T>, given: unknown): T {
  const parsed = schema.safeParse(given);
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.flatMap((issue) =>
    issue.code === "unrecognized_keys"
      ? issue.keys.map((key) => `${PREFIX}${key} is not a setting`)
      : `${PREFIX}${issue.path.join(".")} ${issue.message}`,
  );
  throw new Error(`the deployment's settings are wrong: ${problems.join("; ")}`);
}

/** The `bumpline:…` keys of a CDK context, unchecked. A `stage` adds to the name, and lays its own settings on top. */
export function settingsOfStage(context: Record<string, unknown>): { name: string } {
  const own = Object.entries(context).filter(([key]) => key.startsWith(PREFIX));
  const given = Object.fromEntries(own.map(([key, value]) => [key.slice(PREFIX.length), value]));
  const { stage, stages, ...shared } = parse(staged, given);
  return stage ? { ...shared, name: `${shared.name}-${stage}`, ...stages[stage] } : shared;
}

export const readSettings = (context: Record<string, unknown>): Settings => parse(settings, settingsOfStage(context));

/** The bundles that a stack with these settings deploys. */
export function bundlesOf({ tasks, edge }: Settings): string[] {
  return ["api", "pipeline", ...(tasks ? ["task"] : []), ...(edge ? ["edge"] : [])];
}

function defined(variables: Record<string, string | undefined>): Record<string, string> {
  return Object.fromEntries(Object.entries(variables).flatMap(([name, value]) => (value ? [[name, value]] : [])));
}

function githubVariables({ githubServerUrl, githubApiUrl, githubGraphqlUrl }: Settings) {
  return { GITHUB_SERVER_URL: githubServerUrl, GITHUB_API_URL: githubApiUrl, GITHUB_GRAPHQL_URL: githubGraphqlUrl };
}

/** A run's items share one partition, which takes 1,000 writes a second. The SDK's own default is three tries. */
export const SDK_RETRIES = { AWS_MAX_ATTEMPTS: "6" };

/** For whatever answers tag look-ups. */
export function lookUpVariables(given: Settings): Record<string, string> {
  return defined({
    ...githubVariables(given),
    UPDATECLI_GITHUB_APP_CLIENT_ID: given.githubAppClientId,
    UPDATECLI_GITHUB_APP_INSTALLATION_ID: given.githubAppInstallationId,
    BUMPLINE_CACHE_TTL: given.cacheTtl?.toString(),
    BUMPLINE_LOOKUP_HOSTS: given.lookupHosts,
    BUMPLINE_PUBLIC_REPOSITORIES: given.publicRepositories,
  });
}

/** For whatever loads or runs manifests. */
export function manifestVariables(given: Settings): Record<string, string> {
  return defined({ ...githubVariables(given), BUMPLINE_ALLOWED_HOSTS: given.allowedHosts });
}
