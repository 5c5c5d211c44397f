import { Annotations, Fn } from "aws-cdk-lib";
import { type IVpc, SecurityGroup, Subnet, type SubnetSelection, SubnetType, Vpc } from "aws-cdk-lib/aws-ec2";
import { Construct } from "constructs";
import { suppress } from "./nag.ts";

export interface Network {
  vpc: IVpc;
  subnets: SubnetSelection;
  /** Lets everything out and nothing in. */
  securityGroup: SecurityGroup;
  assignPublicIp: boolean;
}

/** The operator's VPC. It is named by ids alone, so that synthesis needs no account. */
export function existingNetwork(parent: Construct, vpcId: string, subnetIds: string[]): Network {
  const scope = new Construct(parent, "Network");
  const vpc = Vpc.fromVpcAttributes(scope, "Vpc", { vpcId, availabilityZones: [Fn.select(0, Fn.getAzs())] });
  const subnets = subnetIds.map((id) => Subnet.fromSubnetId(scope, id, id));
  Annotations.of(scope).acknowledgeWarning("@aws-cdk/aws-ec2:noSubnetRouteTableId", "The stack adds no route.");
  const securityGroup = new SecurityGroup(scope, "Firewall", { vpc, description: "Bumpline runs: outbound only" });
  return { vpc, subnets: { subnets }, securityGroup, assignPublicIp: false };
}

/** For tasks alone. Each reaches the internet by a public address of its own, so there is no NAT gateway to pay for. */
export function publicNetwork(scope: Construct): Network {
  const vpc = new Vpc(scope, "Vpc", {
    maxAzs: 2,
    natGateways: 0,
    subnetConfiguration: [{ name: "Public", subnetType: SubnetType.PUBLIC, mapPublicIpOnLaunch: false }],
  });
  suppress(vpc, "AwsSolutions-VPC7", "The network holds only short-lived tasks, which accept no connection.");
  const securityGroup = new SecurityGroup(scope, "Firewall", { vpc, description: "Bumpline tasks: outbound only" });
  return { vpc, subnets: { subnetType: SubnetType.PUBLIC }, securityGroup, assignPublicIp: true };
}
