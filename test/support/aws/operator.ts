import { cpSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tempFolder } from "../folders.ts";
import { runProgram } from "../processes.ts";
import { ROOT } from "./assembly.ts";

const PROJECT = ["core", "functions", "infra", "scripts", "package.json", "package-lock.json", "tsconfig.json"];

/** An operator with a checkout of their own, whose AWS is at `url`, and who has no Docker. */
export function operatorAt(url, context = {}) {
  const root = tempFolder({ "cdk.json": JSON.stringify({ app: "npx tsx infra/app.ts", context }) });
  for (const name of PROJECT) cpSync(join(ROOT, name), join(root, name), { recursive: true });
  // The packages are shared with this checkout, so nothing may install them again.
  writeFileSync(join(root, "scripts/ensure-installed.mjs"), "");
  symlinkSync(join(ROOT, "node_modules"), join(root, "node_modules"));
  const env = {
    HOME: tempFolder({ ".cdk.json": JSON.stringify({ notices: false, versionReporting: false }) }),
    AWS_ENDPOINT_URL: url,
    AWS_REGION: "us-east-1",
    AWS_ACCESS_KEY_ID: "test",
    AWS_SECRET_ACCESS_KEY: "test",
    AWS_EC2_METADATA_DISABLED: "true",
    CDK_DOCKER: join(root, "no-docker"),
    CDK_DISABLE_CLI_TELEMETRY: "true",
    CDK_DISABLE_VERSION_CHECK: "1",
    // Other tests validate the same stacks.
    CDK_VALIDATION: "false",
    NODE_OPTIONS: `--import=${new URL("loopback-only.mjs", import.meta.url)}`,
    npm_config_offline: "true",
    npm_config_update_notifier: "false",
  };
  async function npm(args, variables = {}) {
    const { code, stdout, stderr } = await runProgram("npm", ["--silent", ...args], {
      cwd: root,
      env: { ...env, ...variables },
    });
    return { code, stdout, output: stdout + stderr };
  }
  return { root, env, npm };
}
