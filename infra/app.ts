/** `npm run synth`, and the app that `cdk` and `sst` run. Takes `-c key=value` as `cdk` does. */
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { messageOf } from "../core/base/errors.ts";
import { createApp } from "./stack.ts";

const inProject = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));

function setting(text: string): [string, string] {
  const at = text.indexOf("=");
  if (at < 1) throw new Error(`-c takes key=value, not "${text}"`);
  return [text.slice(0, at), text.slice(at + 1)];
}

try {
  const { values } = parseArgs({
    options: {
      context: { type: "string", short: "c", multiple: true, default: [] },
      bundles: { type: "string", default: inProject("dist") },
    },
  });
  const app = createApp(values.bundles, {
    // The `cdk` command passes these on by itself, and what it passes wins.
    context: JSON.parse(readFileSync(inProject("cdk.json"), "utf8")).context,
    postCliContext: Object.fromEntries(values.context.map(setting)),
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
