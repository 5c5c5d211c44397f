import { cpSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Arn, ArnFormat } from "aws-cdk-lib";
import { Repository } from "aws-cdk-lib/aws-ecr";
import { DockerImageAsset, Platform } from "aws-cdk-lib/aws-ecr-assets";
import * as ecs from "aws-cdk-lib/aws-ecs";
import { Construct } from "constructs";
import { ticketName } from "../functions/aws/names.ts";
import type { Data } from "./data.ts";
import { inTempFolder, logGroup } from "./function.ts";
import { suppress } from "./nag.ts";
import { type Network, publicNetwork } from "./network.ts";
import { manifestVariables, SDK_RETRIES, type Settings } from "./settings.ts";

const DOCKERFILE = fileURLToPath(new URL("../functions/task/Dockerfile", import.meta.url));
const ECR_IMAGE = /^(\d{12})\.dkr\.ecr\.([a-z0-9-]+)\.amazonaws\.com\/([^:@]+)(?:[:@](.+))?$/;

/** These must match the Dockerfile. */
const COMMAND_UID = 10001;
const RUNNER_FOLDER = "/opt/bumpline";
const RUNNER = [`${RUNNER_FOLDER}/node`, `${RUNNER_FOLDER}/runner/index.js`];

interface TaskOptions {
  data: Data;
  bundle: string;
  settings: Settings;
  network?: Network;
}

/** Where steps that need a process run. Nothing here costs anything while no task is running. */
export class Task extends Construct {
  readonly cluster: ecs.Cluster;
  readonly definition: ecs.FargateTaskDefinition;
  readonly container: ecs.ContainerDefinition;
  readonly network: Network;

  constructor(scope: Construct, id: string, { data, bundle, settings, network }: TaskOptions) {
    super(scope, id);
    this.network = network ?? publicNetwork(this);
    this.cluster = new ecs.Cluster(this, "Cluster", { vpc: this.network.vpc });
    suppress(this.cluster, "AwsSolutions-ECS4", "Container Insights bills for each metric, and no service runs here.");

    this.definition = new ecs.FargateTaskDefinition(this, "Definition", {
      cpu: settings.taskCpu,
      memoryLimitMiB: settings.taskMemory,
      // Scripts that download tools mostly assume x86-64.
      runtimePlatform: {
        cpuArchitecture: ecs.CpuArchitecture.X86_64,
        operatingSystemFamily: ecs.OperatingSystemFamily.LINUX,
      },
    });
    this.definition.addToTaskRolePolicy(data.parameters(["GetParameter", "DeleteParameter"], [ticketName("*")]));
    suppress(this.definition, "AwsSolutions-ECS2", "The variables are the names of resources; none is a secret.");
    suppress(
      this.definition,
      "AwsSolutions-IAM5",
      "Tickets have random names that the role cannot list; ECR's login has no resource.",
    );

    const ownImage = ecs.ContainerImage.fromDockerImageAsset(this.#buildImage(bundle));
    const logging = ecs.LogDrivers.awsLogs({ streamPrefix: "task", logGroup: logGroup(this) });
    this.container = this.definition.addContainer("runner", {
      image: settings.taskImage ? this.#operatorImage(settings.taskImage) : ownImage,
      entryPoint: RUNNER,
      user: "0",
      linuxParameters: new ecs.LinuxParameters(this, "Linux", { initProcessEnabled: true }),
      environment: {
        ...data.variables,
        ...manifestVariables(settings),
        ...SDK_RETRIES,
        BUMPLINE_COMMAND_UID: String(COMMAND_UID),
      },
      logging,
    });
    if (!settings.taskImage) return;

    // This container only shares the runner as a volume, so an operator's image needs neither Node nor any part of Bumpline.
    const sidecar = this.definition.addContainer("lender", {
      image: ownImage,
      entryPoint: ["/bin/true"],
      essential: false,
      logging,
    });
    // Fargate fills a volume from the image whose VOLUME has the same path as the mount.
    const mount = { sourceVolume: "runner", containerPath: RUNNER_FOLDER };
    this.definition.addVolume({ name: mount.sourceVolume });
    sidecar.addMountPoints({ ...mount, readOnly: false });
    this.container.addMountPoints({ ...mount, readOnly: true });
    this.container.addContainerDependencies({
      container: sidecar,
      condition: ecs.ContainerDependencyCondition.SUCCESS,
    });
  }

  /** Synthesis only copies these files. Docker builds them when deploying. */
  #buildImage(bundle: string): DockerImageAsset {
    return inTempFolder((directory) => {
      cpSync(DOCKERFILE, join(directory, "Dockerfile"));
      cpSync(bundle, join(directory, "runner"), { recursive: true });
      return new DockerImageAsset(this, "Image", { directory, platform: Platform.LINUX_AMD64 });
    });
  }

  /** An image in ECR comes with the permission to pull it. Any other must be public. */
  #operatorImage(reference: string): ecs.ContainerImage {
    const [, account, region, repositoryName, tagOrDigest] = ECR_IMAGE.exec(reference) ?? [];
    if (!repositoryName) return ecs.ContainerImage.fromRegistry(reference);
    const place = { partition: "aws", service: "ecr", region, account, arnFormat: ArnFormat.SLASH_RESOURCE_NAME };
    const repositoryArn = Arn.format({ ...place, resource: "repository", resourceName: repositoryName });
    const repository = Repository.fromRepositoryAttributes(this, "Repository", { repositoryArn, repositoryName });
    return ecs.ContainerImage.fromEcrRepository(repository, tagOrDigest);
  }
}
