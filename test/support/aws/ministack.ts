import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import {
  CloudFormationClient,
  CreateStackCommand,
  DeleteStackCommand,
  DescribeStacksCommand,
} from "@aws-sdk/client-cloudformation";
import { CreateBucketCommand, S3Client } from "@aws-sdk/client-s3";
import { PutParameterCommand, SSMClient } from "@aws-sdk/client-ssm";
import { vi } from "vitest";
import { serve } from "../../stand-ins/serve.ts";
import { tempFolder } from "../folders.ts";
import { cleanEnv } from "../processes.ts";
import { pythonTool } from "./tools.ts";

export const ACCOUNT = "000000000000";
export const ASSETS = `cdk-hnb659fds-assets-${ACCOUNT}-us-east-1`;

/** ministack on a free port of loopback. It runs functions as processes of this machine's Node. */
export async function startMinistack() {
  const program = await pythonTool("ministack");
  const probe = await serve(() => undefined);
  await probe.close();
  const { url } = probe;
  const folder = tempFolder();
  const env = cleanEnv({
    BIND_HOST: "127.0.0.1",
    GATEWAY_PORT: new URL(url).port,
    SFTP_ENABLED: "false",
    IOT_MTLS_ENABLED: "false",
    // With a Docker daemon in reach, it would remove the containers of any other ministack.
    DOCKER_HOST: `unix://${join(folder, "no-docker")}`,
    TMPDIR: folder,
    AWS_ENDPOINT_URL: url,
    AWS_ACCESS_KEY_ID: "test",
    AWS_SECRET_ACCESS_KEY: "test",
    AWS_EC2_METADATA_DISABLED: "true",
  });
  const child = spawn(program, [], { cwd: folder, env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  const exited = once(child, "exit");
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => {
      output += text;
    });
  }
  async function close() {
    // The whole group, so that its warm functions go too.
    if (child.exitCode === null) process.kill(-child.pid, "SIGKILL");
    await exited;
  }
  await vi
    .waitFor(() => fetch(`${url}/_ministack/health`), { timeout: 60_000, interval: 200 })
    .catch(async () => {
      await close();
      throw new Error(`ministack did not start:\n${output}`);
    });

  const send = (Client, command) => new Client({ endpoint: url }).send(command);
  const putParameter = (Name, Value, Type = "SecureString") =>
    send(SSMClient, new PutParameterCommand({ Name, Value, Type }));

  async function statusOf(StackName) {
    const reply = await send(CloudFormationClient, new DescribeStacksCommand({ StackName })).catch(() => undefined);
    return reply?.Stacks[0].StackStatus;
  }

  /** Gives the status in which the command leaves the stack. */
  async function change(command) {
    await send(CloudFormationClient, command);
    const status = () => statusOf(command.input.StackName);
    await vi.waitUntil(async () => !(await status())?.endsWith("IN_PROGRESS"), { timeout: 120_000, interval: 300 });
    return status();
  }

  return {
    url,
    send,
    putParameter,
    statusOf,
    createStack: (StackName, input) => change(new CreateStackCommand({ StackName, ...input })),
    deleteStack: (StackName) => change(new DeleteStackCommand({ StackName })),
    /** As much of `cdk bootstrap` as a deployment needs here. */
    async bootstrap() {
      await send(S3Client, new CreateBucketCommand({ Bucket: ASSETS }));
      await putParameter("/cdk-bootstrap/hnb659fds/version", "30", "String");
    },
    close,
    output: () => output,
  };
}
