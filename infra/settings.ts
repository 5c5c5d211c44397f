import * as z from "zod";
import { messageOf } from "../core/base/errors.ts";
import { publicRepositories } from "../core/catalogs/github/cached-lists.ts";
import { createAddressGuard } from "../core/clients/http/guard.ts";

const PREFIX = "bumpline:";

/** `cdk deploy -c` gives every value as text, and `cdk.json` gives it as JSON. */
const flag = z.union([z.boolean(), z.stringbool()]);
const amount = z.coerce.number().int().positive();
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

const settings = z
  .strictObject({
    // Long enough for a table's name, and short enough for the bucket's, which adds the account and the region.
    name: z
      .string()
      .regex(/^[A-Za-z][A-Za-z0-9-]{2,31}$/, "must be a letter, then 2 to 31 letters, digits and hyphens")
      .default("Bumpline"),
    domainName: z.string().min(1).optional(),
    certificateArn: z.string().startsWith("arn:").optional(),
    edge: flag.default(false),
    requestsPerSecond: amount.default(100),
    alarmEmail: z.email().optional(),
    taskImage: z.string().min(1).optional(),
    taskCpu: amount.default(1024),
    taskMemory: amount.default(2048),
    cacheTtl: z.coerce.number().int().nonnegative().optional(),
    allowedHosts: listReadBy((text) => createAddressGuard({ BUMPLINE_ALLOWED_HOSTS: text })).optional(),
    publicRepositories: listReadBy((text) => publicRepositories({ BUMPLINE_PUBLIC_REPOSITORIES: text })).optional(),
    githubServerUrl: address.optional(),
    githubApiUrl: address.optional(),
    githubGraphqlUrl: address.optional(),
  })
  .refine(({ domainName, certificateArn }) => (domainName === undefined) === (certificateArn === undefined), {
    path: ["domainName"],
    error: "and certificateArn go together",
  });

export type Settings = z.infer<typeof settings>;

/** Reads the `bumpline:…` keys of a CDK context. */
export function readSettings(context: Record<string, unknown>): Settings {
  const own = Object.entries(context).filter(([key]) => key.startsWith(PREFIX));
  const parsed = settings.safeParse(Object.fromEntries(own.map(([key, value]) => [key.slice(PREFIX.length), value])));
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map(({ path, message }) => `${PREFIX}${path.join(".")} ${message}`);
  throw new Error(`the deployment's settings are wrong: ${problems.join("; ")}`);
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
    BUMPLINE_CACHE_TTL: given.cacheTtl?.toString(),
    BUMPLINE_PUBLIC_REPOSITORIES: given.publicRepositories,
  });
}

/** For whatever loads or runs manifests. */
export function manifestVariables(given: Settings): Record<string, string> {
  return defined({ ...githubVariables(given), BUMPLINE_ALLOWED_HOSTS: given.allowedHosts });
}
