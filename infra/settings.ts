import * as z from "zod";

const PREFIX = "bumpline:";

/** `cdk deploy -c` gives every value as text, and `cdk.json` gives it as JSON. */
const flag = z.union([z.boolean(), z.stringbool()]);
const amount = z.coerce.number().int().positive();
const list = z.union([z.string(), z.array(z.string()).transform((items) => items.join(","))]);

const settings = z
  .strictObject({
    // Short enough for the bucket's name, which adds the account and the region.
    name: z
      .string()
      .regex(/^[A-Za-z][A-Za-z0-9-]{0,31}$/, "must be a letter, then up to 31 letters, digits and hyphens")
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
    allowedHosts: list.optional(),
    publicRepositories: list.optional(),
    githubServerUrl: z.url().optional(),
    githubApiUrl: z.url().optional(),
    githubGraphqlUrl: z.url().optional(),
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
export const PATIENT_SDK = { AWS_MAX_ATTEMPTS: "6" };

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
