/// <reference path="./infra/sst.d.ts" />

// `sst deploy --stage <stage>` deploys the CDK app's own template, as the stack `Bumpline-<stage>`.
// sst allows no imports at the top of this file.
export default $config({
  app: (input) => ({
    name: "bumpline",
    home: "aws",
    protect: input?.stage === "production",
    // The template itself says what outlives the stack.
    removal: "remove",
  }),

  async run() {
    const { prepareStack } = await import("./infra/sst.ts");
    const { region } = await aws.getRegion({});
    const { name, templateUrl } = await prepareStack($cli.paths.root, $app.stage, region, $cli.command);
    const stack = new aws.cloudformation.Stack(
      "Bumpline",
      { name, templateUrl, capabilities: ["CAPABILITY_IAM"] },
      { customTimeouts: { create: "60m", update: "60m", delete: "60m" } },
    );
    return {
      url: stack.outputs.apply((outputs) => outputs.Url),
      parameters: stack.outputs.apply((outputs) => outputs.Parameters),
    };
  },
});
