import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { REGION } from "./template.ts";

const PRELOAD = new URL("note-variables.mjs", import.meta.url).href;

export const RUNTIME = fileURLToPath(new URL("runtime.mjs", import.meta.url));

/** Starts Node as AWS would: with a role's keys and the stack's variables, and nothing of this machine's. */
export function startProcess(aws, { name, roleArn, args, env, ipc, launch = spawn }) {
  const { accessKeyId, secretAccessKey, sessionToken } = aws.iam.issue(roleArn);
  const child = launch(process.execPath, ["--import", PRELOAD, ...args], {
    stdio: ["ignore", "pipe", "pipe", "pipe", ...(ipc ? ["ipc"] : [])],
    env: {
      AWS_REGION: REGION,
      AWS_ENDPOINT_URL: aws.url,
      AWS_ACCESS_KEY_ID: accessKeyId,
      AWS_SECRET_ACCESS_KEY: secretAccessKey,
      AWS_SESSION_TOKEN: sessionToken,
      AWS_EC2_METADATA_DISABLED: "true",
      AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true",
      ...env,
    },
  });
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => aws.logs.push(String(text)));
  child.stdio[3].on("data", (names) => {
    aws.variablesRead[name] = (aws.variablesRead[name] ?? "") + names;
  });
  child.ended = once(child, "close").finally(() => aws.children.delete(child));
  aws.children.add(child);
  return child;
}

/** An error as Step Functions sees it: a name to match, and a cause. */
export function stateError(name, cause = "") {
  return Object.assign(new Error(typeof cause === "string" ? cause : JSON.stringify(cause)), { name });
}
