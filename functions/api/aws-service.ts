import type { Environment } from "../../core/base/environment.ts";
import { BumplineError, messageOf } from "../../core/base/errors.ts";
import { cacheTtlSeconds } from "../../core/catalogs/cache/index.ts";
import { createCachedLists } from "../../core/catalogs/github/cached-lists.ts";
import { serviceTokenOf } from "../../core/clients/github/service-token.ts";
import { createHttpClient } from "../../core/clients/http/client.ts";
import { createTable } from "../../core/clients/store/dynamodb.ts";
import { logFault } from "./problem.ts";

/** How soon a changed token is noticed. */
const TOKEN_LIFETIME_MS = 5 * 60_000;
const TOKEN_WAIT_MS = 3000;

/** What the Lambda and edge handlers share. Without `BUMPLINE_TABLE`, lists are kept in memory only. */
export function openAwsService(env: Environment) {
  // The SDK's version is pinned, so its notice about future releases does not apply.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const { BUMPLINE_TABLE: name, AWS_REGION: region } = env;
  const table = name ? createTable({ name, region }) : undefined;
  const http = createHttpClient({ env });
  const reader = (parameter: string | undefined) => (parameter ? parameterReader(parameter, region) : undefined);
  const serviceToken = serviceTokenOf({
    env,
    http,
    readToken: reader(env.BUMPLINE_GITHUB_TOKEN_PARAMETER),
    readAppKey: reader(env.BUMPLINE_GITHUB_APP_KEY_PARAMETER),
    onError: logFault,
  });
  const lists = createCachedLists({
    http,
    env,
    table,
    serviceToken,
    onStoreError: logFault,
  });
  return { env, table, lists, ttlSeconds: cacheTtlSeconds(env) };
}

/** Public repositories need no token, so a parameter that cannot be read is logged and then done without. */
function parameterReader(name: string, region: string | undefined): () => Promise<string | undefined> {
  let known: { token: Promise<string | undefined>; until: number } | undefined;
  return () => {
    if (!known || known.until < Date.now()) {
      const before = known?.token;
      const token = readParameter(name, region).catch((error) => {
        logFault(new BumplineError("unavailable", `the parameter ${name} cannot be read: ${messageOf(error)}`));
        return before;
      });
      known = { token, until: Date.now() + TOKEN_LIFETIME_MS };
    }
    return known.token;
  };
}

async function readParameter(Name: string, region: string | undefined): Promise<string | undefined> {
  const { GetParameterCommand, ParameterNotFound, SSMClient } = await import("./ssm.ts");
  try {
    const command = new GetParameterCommand({ Name, WithDecryption: true });
    const { Parameter } = await new SSMClient({ region }).send(command, {
      abortSignal: AbortSignal.timeout(TOKEN_WAIT_MS),
    });
    return Parameter?.Value?.trim() || undefined;
  } catch (error) {
    if (error instanceof ParameterNotFound) return undefined;
    throw error;
  }
}
