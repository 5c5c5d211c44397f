import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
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

  /** ministack checks no signature. */
  async function cloudFormation(Action, fields) {
    const authorization = "AWS4-HMAC-SHA256 Credential=test/20260101/us-east-1/cloudformation/aws4_request";
    const body = new URLSearchParams({ Action, Version: "2010-05-15", ...fields });
    const reply = await fetch(url, { method: "POST", headers: { authorization }, body });
    if (!reply.ok) throw new Error(`${Action} failed: ${await reply.text()}`);
    return reply.text();
  }

  /** As much of `cdk bootstrap` as a deployment needs here. */
  async function bootstrap() {
    await new S3Client({ endpoint: url }).send(new CreateBucketCommand({ Bucket: ASSETS }));
    const version = { Name: "/cdk-bootstrap/hnb659fds/version", Value: "30", Type: "String" };
    await new SSMClient({ endpoint: url }).send(new PutParameterCommand(version));
  }
  return { url, bootstrap, cloudFormation, close, output: () => output };
}
