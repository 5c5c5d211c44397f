/** CDK runs in processes of its own: sst bundles its config, and CDK does not survive that. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { messageOf } from "../../core/base/errors.ts";

export type Context = Record<string, unknown>;

export function parseSetting(flag: string): [string, string] {
  const at = flag.indexOf("=");
  if (at < 1) throw new Error(`-c takes key=value, not "${flag}"`);
  return [flag.slice(0, at), flag.slice(at + 1)];
}

function readJson(path: string) {
  try {
    return existsSync(path) ? JSON.parse(readFileSync(path, "utf8").replace(/^\uFEFF/, "")) : {};
  } catch (error) {
    throw new Error(`${path} cannot be read: ${messageOf(error)}`);
  }
}

/** The context that the `cdk` command gives the app, before its flags. */
export function readContext(root: string): Context {
  return {
    ...readJson(join(root, "cdk.context.json")),
    ...readJson(join(homedir(), ".cdk.json")).context,
    ...readJson(join(root, "cdk.json")).context,
  };
}

/** Runs one of the project's tools. With `capture`, gives what it printed; otherwise the user sees that. */
export async function runTool(root: string, command: string[], { env = {}, capture = false } = {}) {
  const child = spawn("npm", ["exec", "--no", "--", ...command], {
    cwd: root,
    env: { ...process.env, ...env },
    stdio: capture ? ["ignore", "pipe", "pipe"] : "inherit",
  });
  const printed = Promise.all([child.stdout ? text(child.stdout) : "", child.stderr ? text(child.stderr) : ""]);
  const [[code], [stdout, stderr]] = await Promise.all([once(child, "close"), printed]);
  if (code !== 0) throw new Error(`\`${command.slice(0, 2).join(" ")}\` failed. ${stderr}`.trim());
  return { stdout, stderr };
}
