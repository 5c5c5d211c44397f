/** `npm run synth`, and the app that `cdk` and `sst` run. Takes the folder of the bundles; by default `dist`. */
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { messageOf } from "../core/errors.ts";
import { createApp } from "./stack.ts";

const inProject = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));

try {
  // The `cdk` command passes these on by itself, and what it passes wins.
  const { context } = JSON.parse(readFileSync(inProject("cdk.json"), "utf8"));
  const outdir = process.env.CDK_OUTDIR ?? inProject("cdk.out");
  const { stacks, directory } = createApp(process.argv[2] ?? inProject("dist"), { context, outdir }).synth();
  console.error(`Synthesized ${stacks.map(({ stackName }) => stackName).join(", ")} into ${directory}`);
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
