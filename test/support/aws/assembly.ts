import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { built } from "../built.ts";
import { tempFolder } from "../folders.ts";
import { runProgram } from "../processes.ts";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

/** Stands for the GitHub stand-in, whose port is known only later. */
export const GITHUB = "https://github.invalid";

export const GITHUB_SETTINGS = {
  githubServerUrl: GITHUB,
  githubApiUrl: `${GITHUB}/api/v3`,
  githubGraphqlUrl: `${GITHUB}/api/graphql`,
};

export const SMALL = { memory: 512, cdn: false, tasks: false };

const DOMAIN = {
  domainName: "bumpline.example.com",
  certificateArn: "arn:aws:acm:us-east-1:123456789012:certificate/11111111-2222-3333-4444-555555555555",
  hostedZoneId: "Z0123456789EXAMPLE",
};

const SETTINGS = {
  plain: {},
  small: { ...GITHUB_SETTINGS, ...SMALL, ...DOMAIN },
  full: {
    ...GITHUB_SETTINGS,
    ...DOMAIN,
    edge: true,
    vpcId: "vpc-0a1b2c3d",
    subnetIds: "subnet-0a1b2c3d,subnet-4e5f6a7b",
    githubAppClientId: "client",
    githubAppInstallationId: 7,
    alarmEmail: "operator@example.com",
    requestsPerSecond: 25,
    taskImage: "123456789012.dkr.ecr.us-east-1.amazonaws.com/tools:1",
    taskCpu: 2048,
    taskMemory: 4096,
    cacheTtl: 60,
    allowedHosts: "127.0.0.1",
    lookupHosts: ["nexus.example:8443", "*.corp.example"],
    publicRepositories: "acme/open",
  },
};

/** The folder that holds every bundle that the stack deploys. */
export async function stackBundles() {
  const [api] = await Promise.all(["api", "edge", "pipeline", "task"].map(built));
  return dirname(api);
}

/** Runs the app as `npm run synth` does, with no credentials and no program on the PATH. */
export async function synthesize(folder, settings = {}) {
  const flags = Object.entries(settings).flatMap(([name, value]) => ["-c", `bumpline:${name}=${value}`]);
  // CDK's own check of the template takes half of the time, so only the default stack gets it. cfn-lint reads all.
  const CDK_VALIDATION = String(flags.length === 0);
  const env = { PATH: tempFolder(), CDK_OUTDIR: folder, CDK_VALIDATION, AWS_EC2_METADATA_DISABLED: "true" };
  const args = ["--import", "tsx", "infra/app.ts", "--bundles", await stackBundles(), ...flags];
  return runProgram(process.execPath, args, { cwd: ROOT, env });
}

/** The `cdk.out` of the `plain` stack, the `small` one, or the `full` one with every option. Test processes share one per run. */
export async function assembly(name) {
  const folder = join(process.env.BUMPLINE_TEST_BUNDLES, `stack-${name}`);
  const outcome = join(folder, "outcome.json");
  if (claim(folder)) {
    const result = await synthesize(folder, SETTINGS[name]).catch((error) => ({ code: 1, stderr: error.stack }));
    writeFileSync(outcome, JSON.stringify(result));
  }
  while (!existsSync(outcome) || readFileSync(outcome).length === 0) await sleep(50);
  const { code, stderr } = JSON.parse(readFileSync(outcome, "utf8"));
  if (code !== 0) throw new Error(`synthesis failed: ${stderr}`);
  return folder;
}

function claim(folder) {
  try {
    mkdirSync(folder);
    return true;
  } catch {
    return false;
  }
}
