/** `npm run synth`, and the app that `cdk` and `sst` run. Takes `-c key=value` as `cdk` does. */
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { messageOf } from "../core/base/errors.ts";
import { parseSetting, readContext } from "./deploy/cdk.ts";
import { createApp } from "./stack.ts";

const inProject = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));

try {
  const { values } = parseArgs({
    options: {
      context: { type: "string", short: "c", multiple: true, default: [] },
      bundles: { type: "string", default: inProject("dist") },
    },
  });
  const app = createApp(values.bundles, {
    // The `cdk` command passes these on by itself, and what it passes wins.
    context: readContext(inProject("")),
    postCliContext: Object.fromEntries(values.context.map(parseSetting)),
    outdir: process.env.CDK_OUTDIR ?? inProject("cdk.out"),
    // Otherwise a stack that could not be built would be written out at exit all the same.
    autoSynth: false,
  });
  const { stacks, directory } = app.synth();
  console.error(`Synthesized ${stacks.map(({ stackName }) => stackName).join(", ")} into ${directory}`);
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
