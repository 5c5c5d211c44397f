/** sst bundles its config, and neither CDK nor its publisher survives that, so both run in processes of their own. */
import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";

/** Builds and synthesizes a stage's stack, uploads what it needs unless this is a preview, and says where it is. */
export async function prepareStack(root: string, stage: string, region: string, upload: boolean) {
  const { context } = JSON.parse(await readFile(join(root, "cdk.json"), "utf8"));
  const name = `${context["bumpline:name"] ?? "Bumpline"}-${stage}`;
  const folder = join(process.env.CDK_OUTDIR ?? join(root, "cdk.out"), name);
  const env = {
    ...process.env,
    AWS_REGION: region,
    CDK_OUTDIR: folder,
    CDK_CONTEXT_JSON: JSON.stringify({ ...context, "bumpline:name": name }),
  };
  const npm = async (...args: string[]) => (await promisify(execFile)("npm", args, { cwd: root, env })).stdout;
  await npm("run", "synth");
  const located = await npm("exec", "--", "tsx", "infra/publish.ts", folder, name, upload ? "upload" : "locate");
  return { name, templateUrl: located.trim() };
}
