import { CfnApiMapping, CfnDomainName, type IHttpStage } from "aws-cdk-lib/aws-apigatewayv2";
import type { Distribution } from "aws-cdk-lib/aws-cloudfront";
import { CfnRecordSet } from "aws-cdk-lib/aws-route53";
import { Construct } from "constructs";
import type { Settings } from "./settings.ts";

/** Route 53's id for every CloudFront distribution. */
const CLOUDFRONT_ZONE = "Z2FDTNDATAQYW2";

/** Serves the operator's domain from CloudFront, or else from the HTTP API. Gives the name that it must point to. */
export function createDomain(parent: Construct, stage: IHttpStage, cdn: Distribution | undefined, settings: Settings) {
  const { domainName, certificateArn, hostedZoneId } = settings;
  if (!domainName) return undefined;
  const scope = new Construct(parent, "Domain");

  function apiDomain() {
    const domain = new CfnDomainName(scope, "Name", {
      domainName: `${domainName}`,
      domainNameConfigurations: [{ certificateArn, endpointType: "REGIONAL", securityPolicy: "TLS_1_2" }],
    });
    const mapping = { apiId: stage.api.apiId, domainName: domain.ref, stage: stage.stageName };
    new CfnApiMapping(scope, "Mapping", mapping).node.addDependency(stage);
    return { dnsName: domain.attrRegionalDomainName, hostedZoneId: domain.attrRegionalHostedZoneId };
  }

  const aliasTarget = cdn ? { dnsName: cdn.domainName, hostedZoneId: CLOUDFRONT_ZONE } : apiDomain();
  if (hostedZoneId) {
    for (const type of cdn ? ["A", "AAAA"] : ["A"]) {
      new CfnRecordSet(scope, type, { hostedZoneId, name: `${domainName}.`, type, aliasTarget });
    }
  }
  return aliasTarget.dnsName;
}
