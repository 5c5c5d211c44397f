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
    const { runTool } = await import("./infra/deploy/cdk.ts");
    const { OPERATOR_SECRETS } = await import("./functions/aws/names.ts");
    const { region } = await aws.getRegion({});
    const command = ["tsx", "infra/deploy/sst.ts", $dev ? "dev" : $cli.command, $app.stage];
    const { stdout } = await runTool($cli.paths.root, command, { capture: true, env: { AWS_REGION: region } });
    // Each is optional: the empty text stands for one that `sst secret set` has not set.
    const secret = (name: string) => new sst.Secret(name, "").value;
    const secrets = {
      apiKey: secret("ApiKey"),
      webhookSecret: secret("WebhookSecret"),
      notifyUrl: secret("NotifyUrl"),
      githubToken: secret("GithubToken"),
      githubAppKey: secret("GithubAppKey"),
    };

    if ($dev) {
      const environment = {
        BUMPLINE_API_KEY: secrets.apiKey,
        BUMPLINE_WEBHOOK_SECRET: secrets.webhookSecret,
        BUMPLINE_NOTIFY_URL: secrets.notifyUrl,
        GITHUB_TOKEN: secrets.githubToken,
        UPDATECLI_GITHUB_APP_PRIVATE_KEY: secrets.githubAppKey,
      };
      new sst.x.DevCommand("Service", { dev: { command: "npm start", autostart: true }, environment });
      return {};
    }

    const prepared: import("./infra/deploy/sst.ts").PreparedStack = JSON.parse(stdout);
    if (prepared.changes) console.log(prepared.changes);
    const stack = new aws.cloudformation.Stack(
      "Bumpline",
      { name: prepared.name, templateUrl: prepared.templateUrl, capabilities: ["CAPABILITY_IAM"] },
      { customTimeouts: { create: "60m", update: "60m", delete: "60m" } },
    );
    // CloudFormation cannot make encrypted parameters, and this way no secret passes through a template.
    // They wait for the stack: if its name is taken, so is their path, by another service's secrets.
    const options = { dependsOn: [stack] };
    for (const [id, value] of Object.entries(secrets)) {
      const name = `${prepared.parameters}/${OPERATOR_SECRETS[id as keyof typeof secrets]}`;
      value.apply((text) => {
        if (text) new aws.ssm.Parameter(id, { name, value, type: "SecureString", overwrite: true }, options);
      });
    }
    return {
      url: stack.outputs.apply((outputs) => outputs.Url),
      parameters: stack.outputs.apply((outputs) => outputs.Parameters),
    };
  },
});
