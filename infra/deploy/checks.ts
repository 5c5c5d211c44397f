/** What a deployment needs before it starts. Each error says what to do. */
import { execFile } from "node:child_process";
import { readdir } from "node:fs/promises";
import { promisify } from "node:util";
import { CreateServiceLinkedRoleCommand, GetRoleCommand } from "@aws-sdk/client-iam";
import { GetParameterCommand } from "@aws-sdk/client-ssm";
import { codeOf } from "../../core/base/errors.ts";
import { expected } from "../../functions/aws/call.ts";
import { type Account, profileFlag, skipIfDenied } from "./account.ts";
import type { Context } from "./cdk.ts";

export async function checkBootstrap({ id, region, ssm }: Account, context: Context): Promise<void> {
  const qualifier = context["@aws-cdk/core:bootstrapQualifier"];
  const Name = `/cdk-bootstrap/${qualifier ?? "hnb659fds"}/version`;
  const check = async () => {
    if (await ssm.send(new GetParameterCommand({ Name })).catch(expected("ParameterNotFound"))) return;
    // Without the app, which is not built yet.
    const command = `npx cdk bootstrap aws://${id}/${region} --app=${profileFlag()}${qualifier ? ` --qualifier ${qualifier}` : ""}`;
    throw new Error(`CDK is not set up in account ${id}, region ${region}. Run this once: ${command}`);
  };
  await check().catch(skipIfDenied("check that CDK is bootstrapped"));
}

export async function checkDocker(): Promise<void> {
  const program = process.env.CDK_DOCKER ?? "docker";
  await promisify(execFile)(program, ["info"], { timeout: 30_000 }).catch((error) => {
    const fault = codeOf(error) === "ENOENT" ? "is not installed. Install it" : "does not answer. Start it";
    const otherwise = "or set bumpline:tasks=false to do without shell steps";
    throw new Error(`Docker builds the task's image, and \`${program}\` ${fault}, ${otherwise}.`);
  });
  // Docker Desktop brings its own emulator, and so do some builds of BuildKit, so this is no error.
  if (process.platform !== "linux" || process.arch === "x64") return;
  const emulators = await readdir("/proc/sys/fs/binfmt_misc").catch((): string[] => []);
  if (emulators.some((name) => /x86_64|rosetta/.test(name))) return;
  console.error('The image is for x86-64. If its build says "exec format error", install QEMU (qemu-user-static).');
}

/** ECS makes this role with an account's first cluster, and then often fails that cluster by using the role too soon. */
export async function ensureEcsRole({ iam }: Account): Promise<void> {
  const ensure = async () => {
    const role = iam.send(new GetRoleCommand({ RoleName: "AWSServiceRoleForECS" }));
    if (await role.catch(expected("NoSuchEntityException"))) return;
    const made = await iam
      .send(new CreateServiceLinkedRoleCommand({ AWSServiceName: "ecs.amazonaws.com" }))
      .catch((error) => {
        // Another deployment may just have made it.
        if (!/has been taken|already exists/.test(error.message)) throw error;
      });
    if (made) console.error("Made the role that ECS itself needs in this account.");
  };
  await ensure().catch(skipIfDenied("check for ECS's service-linked role"));
}

/** Waits for all, so that one try shows everything that is missing. */
export async function checkAll(checks: (Promise<unknown> | false)[]): Promise<void> {
  const outcomes = await Promise.allSettled(checks);
  const messages = outcomes.flatMap((outcome) => (outcome.status === "rejected" ? [outcome.reason.message] : []));
  if (messages.length > 0) throw new Error([...new Set(messages)].join("\n"));
}
