import { CloudFormationClient } from "@aws-sdk/client-cloudformation";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { IAMClient } from "@aws-sdk/client-iam";
import { S3Client } from "@aws-sdk/client-s3";
import { SSMClient } from "@aws-sdk/client-ssm";
import { GetCallerIdentityCommand, STSClient } from "@aws-sdk/client-sts";
import { BumplineError, messageOf } from "../../core/base/errors.ts";
import { createHttpClient } from "../../core/clients/http/client.ts";
import { sdkTransport } from "./transport.ts";

// The SDK's version is pinned, so its notice about future releases does not apply.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";

export type Account = Awaited<ReturnType<typeof openAccount>>;

/** As the AWS CLI finds it. The SDK alone does not read `AWS_DEFAULT_REGION`. */
export async function findRegion(): Promise<string> {
  const { AWS_REGION, AWS_DEFAULT_REGION } = process.env;
  const region = AWS_REGION || AWS_DEFAULT_REGION || (await new STSClient({}).config.region().catch(() => undefined));
  if (region) return region;
  throw new Error("No AWS region is set. Export AWS_REGION, such as eu-west-1, or give your profile a region.");
}

/** Clients for the account whose credentials are at hand. */
export async function openAccount(region: string) {
  const requestHandler = sdkTransport(createHttpClient({ env: process.env }));
  const config = { region, requestHandler, maxAttempts: 6 };
  const identity = await new STSClient({ region, requestHandler })
    .send(new GetCallerIdentityCommand({}))
    .catch((error) => {
      if (error instanceof BumplineError) {
        const advice = "Check the region's name, your network and HTTPS_PROXY.";
        throw new Error(`AWS cannot be reached in ${region} (${messageOf(error)}). ${advice}`);
      }
      const advice = "Run `aws configure` or `aws sso login`, or name a profile with --profile.";
      throw new Error(`Your AWS credentials are missing or do not work (${messageOf(error)}). ${advice}`);
    });
  return {
    id: `${identity.Account}`,
    region,
    cloudFormation: new CloudFormationClient(config),
    dynamoDb: new DynamoDBClient(config),
    iam: new IAMClient(config),
    s3: new S3Client(config),
    ssm: new SSMClient(config),
  };
}

/** For a command that the user is told to run. Their shell does not know the profile that a flag named. */
export const profileFlag = () =>
  process.env.AWS_PROFILE ? ` --profile ${JSON.stringify(process.env.AWS_PROFILE)}` : "";

/** For `.catch`. A deployment role may be allowed nothing but to assume CDK's roles, and can still deploy. */
export function skipIfDenied(what: string) {
  return (error: unknown): undefined => {
    if (!(error instanceof Error && /AccessDenied|Unauthorized/.test(error.name))) throw error;
    console.error(`Your credentials may not ${what}, so that is skipped.`);
  };
}
