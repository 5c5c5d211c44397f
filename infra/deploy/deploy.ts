/** `npm run deploy -- [-c bumpline:KEY=VALUE…] [--profile NAME] [other flags of cdk deploy]` */
import { randomBytes } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { PutParameterCommand } from "@aws-sdk/client-ssm";
import { messageOf } from "../../core/base/errors.ts";
import { createHttpClient } from "../../core/clients/http/client.ts";
import { expected } from "../../functions/aws/call.ts";
import { OPERATOR_SECRETS } from "../../functions/aws/names.ts";
import { EDGE_REGION, parameterPath } from "../names.ts";
import { bundlesOf, readSettings, type Settings } from "../settings.ts";
import { type Account, findRegion, openAccount, profileFlag, skipIfDenied } from "./account.ts";
import { parseSetting, readContext, runTool } from "./cdk.ts";
import { checkAll, checkBootstrap, checkDocker, ensureEcsRole } from "./checks.ts";
import { deleteStack, findOwnStack, findStack, importData, neverDeployed, remediesFor } from "./stacks.ts";
import { findStoredData } from "./stored-data.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** A new distribution's name can take minutes to resolve. */
const HEALTH_MS = 5 * 60_000;

async function deploy(args: string[]): Promise<void> {
  const options = {
    context: { type: "string", short: "c", multiple: true },
    profile: { type: "string" },
    region: { type: "string" },
    help: { type: "boolean", short: "h" },
  } as const;
  const { values } = parseArgs({ args, options, strict: false });
  if (values.help) return void (await runTool(ROOT, ["cdk", "deploy", "--help"]));
  if (values.profile) process.env.AWS_PROFILE = String(values.profile);
  if (values.region) process.env.AWS_REGION = String(values.region);
  const flags = (values.context ?? []).map(String);
  const context = { ...readContext(ROOT), ...Object.fromEntries(flags.map(parseSetting)) };
  const settings = readSettings(context);

  const region = settings.edge ? Promise.resolve(EDGE_REGION) : findRegion();
  // Any region can tell whether the credentials work.
  const opening = region.catch(() => EDGE_REGION).then(openAccount);
  const bootstrap = Promise.all([opening, region]).then(([account]) => checkBootstrap(account, context));
  await checkAll([opening, region, bootstrap, settings.tasks && checkDocker()]);
  const account = await opening;
  process.env.AWS_REGION = account.region;
  console.error(`Deploying ${settings.name} to account ${account.id}, region ${account.region}.`);

  if (settings.tasks) await ensureEcsRole(account);
  await runTool(ROOT, ["tsx", "scripts/build.ts", ...bundlesOf(settings)]);
  await recover(account, settings.name, flags).catch(skipIfDenied("look for an earlier deployment"));
  const began = new Date(Date.now() - 5000);
  await runTool(ROOT, ["cdk", "deploy", ...args]).catch(async (error) => {
    const remedies = await remediesFor(account, settings.name, began).catch(() => []);
    throw new Error([messageOf(error), ...remedies, "Once the cause is removed, run this command again."].join("\n"));
  });
  await finish(account, settings).catch(skipIfDenied("read the stack's outputs or make the API key"));
}

/** Clears away a first deployment that failed, and takes over the data of a service that was removed. */
async function recover(account: Account, name: string, flags: string[]): Promise<void> {
  const stack = await findOwnStack(account, name);
  if (stack && !neverDeployed(stack)) return;
  if (stack) {
    console.error("Deleting what is left of a first deployment that failed.");
    await deleteStack(account, name);
  }
  const data = await findStoredData(account, name);
  if (!data.table && !data.bucket) return;
  console.error(`Taking over the stored data in ${Object.values(data).join(" and ")}.`);
  console.error("Schedules went with the earlier stack: push each scheduled pipeline again.");
  const folder = mkdtempSync(join(tmpdir(), "bumpline-template-"));
  try {
    await runTool(ROOT, ["cdk", "synth", "--quiet", "--output", folder, ...flags.flatMap((flag) => ["-c", flag])]);
    await importData(account, name, JSON.parse(readFileSync(join(folder, `${name}.template.json`), "utf8")), data);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function finish(account: Account, { name, domainName, hostedZoneId }: Settings): Promise<void> {
  const outputs = (await findStack(account, name))?.Outputs ?? [];
  const { Url, Endpoint, DomainTarget } = Object.fromEntries(outputs.map((one) => [one.OutputKey, one.OutputValue]));
  // With `--no-execute`, nothing was deployed.
  if (!Endpoint) return;
  const Name = `${parameterPath(name)}/${OPERATOR_SECRETS.apiKey}`;
  const key = randomBytes(32).toString("hex");
  const put = account.ssm.send(new PutParameterCommand({ Name, Value: key, Type: "SecureString", Overwrite: false }));
  const isNew = await put.catch(expected("ParameterAlreadyExists"));
  if (isNew) console.error(`Made an API key, and stored it as ${Name}.`);

  await waitUntilHealthy(Endpoint);
  console.error("The service is healthy.");
  if (domainName && !hostedZoneId) console.error(`Point ${domainName} to ${DomainTarget} in your DNS.`);
  // Anything but a terminal may be a CI log.
  const read = `aws ssm get-parameter${profileFlag()} --region ${account.region} --name ${Name} --with-decryption --query Parameter.Value --output text`;
  console.log(`export BUMPLINE_URL=${Url}`);
  console.log(`export BUMPLINE_API_KEY=${isNew && process.stdout.isTTY ? key : `$(${read})`}`);
}

async function waitUntilHealthy(endpoint: string): Promise<void> {
  const http = createHttpClient({ env: process.env });
  const deadline = Date.now() + HEALTH_MS;
  for (;;) {
    const fault = await http({ url: `${endpoint}/healthz`, timeoutMs: 30_000 }).then(
      ({ status }) => (status === 200 ? undefined : `HTTP ${status}`),
      messageOf,
    );
    if (!fault) return;
    if (Date.now() > deadline) {
      throw new Error(`The stack is deployed, but ${endpoint}/healthz gives ${fault}. See the API function's log.`);
    }
    await sleep(3000);
  }
}

await deploy(process.argv.slice(2)).catch((error) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
