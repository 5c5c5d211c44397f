/** sst bundles its config, and neither CDK nor its publisher survives that, so both run in processes of their own. */
import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";

/** The commands of sst that create and update nothing. */
const WITHOUT_UPLOAD = ["diff", "refresh", "remove"];

/** Builds and synthesizes a stage's stack, uploads what it needs unless this is a preview, and says where it is. */
export async function prepareStack(root: string, stage: string, region: string, command: string) {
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
  const mode = WITHOUT_UPLOAD.includes(command) ? "locate" : "upload";
  const located = await npm("exec", "--no", "--", "tsx", "infra/publish.ts", folder, name, mode);
  return { name, templateUrl: located.trim() };
}
