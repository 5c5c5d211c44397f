/** `sst.ts dev|deploy|diff|… STAGE`: what sst's config has done in a process of its own. Prints the stack as JSON. */
import { join } from "node:path";
import { messageOf } from "../../core/base/errors.ts";
import { parameterPath } from "../names.ts";
import { bundlesOf, readSettings, STACK_NAME, settingsOfStage } from "../settings.ts";
import { type Account, findRegion, openAccount } from "./account.ts";
import { readContext, runTool } from "./cdk.ts";
import { checkAll, checkBootstrap, checkDocker, ensureEcsRole } from "./checks.ts";
import { locateTemplate } from "./publish.ts";
import { deleteStack, findOwnStack, findStack, neverDeployed } from "./stacks.ts";
import { findStoredData } from "./stored-data.ts";

/** sst deletes whatever its config no longer declares, and in dev mode the config declares no stack. */
async function checkDev(account: Account, name: string, stage: string): Promise<void> {
  if (!STACK_NAME.test(name) || !(await findStack(account, name))) return;
  throw new Error(`The stage ${stage} is deployed as ${name}, which \`sst dev\` would delete. Use another --stage.`);
}

async function checkEarlierDeployment(account: Account, name: string, stage: string): Promise<void> {
  const stack = await findOwnStack(account, name);
  if (stack && !neverDeployed(stack)) return;
  if (stack) {
    // sst would try to update it, which CloudFormation refuses.
    await deleteStack(account, name);
    throw new Error(
      `A failed first deployment is now cleared away. Run \`npx sst refresh --stage ${stage}\`, and deploy again.`,
    );
  }
  const data = Object.values(await findStoredData(account, name));
  if (data.length === 0) return;
  throw new Error(
    `An earlier ${name} left ${data.join(" and ")}, which sst cannot take over. ` +
      `Keep the data with \`npm run deploy -- -c bumpline:stage=${stage}\`, ` +
      `or delete it with \`npm run remove -- ${name} --delete-data\`.`,
  );
}

async function prepare(command: string, stage: string) {
  const root = process.cwd();
  const context = { ...readContext(root), "bumpline:stage": stage };
  const account = await openAccount(await findRegion());
  if (command === "dev") return checkDev(account, settingsOfStage(context).name, stage);

  const settings = readSettings(context);
  const { name } = settings;
  if (command === "deploy") {
    await checkAll([checkBootstrap(account, context), settings.tasks && checkDocker()]);
    await checkEarlierDeployment(account, name, stage);
    if (settings.tasks) await ensureEcsRole(account);
  }
  const folder = join(process.env.CDK_OUTDIR ?? join(root, "cdk.out"), name);
  const options = { capture: true, env: { CDK_OUTDIR: folder, CDK_CONTEXT_JSON: JSON.stringify(context) } };
  await runTool(root, ["tsx", "scripts/build.ts", ...bundlesOf(settings)], options);
  await runTool(root, ["tsx", "infra/app.ts"], options);
  // To sst the stack is one resource, so by itself it could show only that the template's address changes.
  const diff = ["cdk", "diff", "--app", folder, "--no-change-set", "--no-color", "--no-notices"];
  const changes = command === "diff" ? Object.values(await runTool(root, diff, options)).join("") : undefined;
  const templateUrl = await locateTemplate(account, folder, name, command === "deploy");
  return { name, templateUrl, parameters: parameterPath(name), changes };
}

export type PreparedStack = Exclude<Awaited<ReturnType<typeof prepare>>, void>;

try {
  const [command = "", stage = ""] = process.argv.slice(2);
  console.log(JSON.stringify((await prepare(command, stage)) ?? {}));
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
