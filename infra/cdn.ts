import { Duration, Fn } from "aws-cdk-lib";
import type { HttpApi } from "aws-cdk-lib/aws-apigatewayv2";
import { Certificate } from "aws-cdk-lib/aws-certificatemanager";
import * as cloudfront from "aws-cdk-lib/aws-cloudfront";
import { HttpOrigin } from "aws-cdk-lib/aws-cloudfront-origins";
import type { IVersion } from "aws-cdk-lib/aws-lambda";
import { Construct } from "constructs";
import { suppress } from "./nag.ts";
import type { Settings } from "./settings.ts";

const LOOK_UP_PATHS = ["/v1/latest/*", "/v1/packages/*", "/badge/*", "/github/*"];
/** CloudFront keeps these for ten seconds by default, whatever the reply says. */
const CACHED_ERRORS = [404, 414, 500, 501, 502, 503, 504];

export function createCdn(parent: Construct, api: HttpApi, edge: IVersion | undefined, settings: Settings) {
  const scope = new Construct(parent, "Cdn");
  const behaviour: cloudfront.BehaviorOptions = {
    origin: new HttpOrigin(Fn.select(2, Fn.split("/", api.apiEndpoint))),
    allowedMethods: cloudfront.AllowedMethods.ALLOW_ALL,
    viewerProtocolPolicy: cloudfront.ViewerProtocolPolicy.REDIRECT_TO_HTTPS,
    compress: true,
    // Nothing is kept unless the reply says so, and never under a key that another caller's token would share.
    cachePolicy: new cloudfront.CachePolicy(scope, "Cache", {
      minTtl: Duration.seconds(0),
      defaultTtl: Duration.seconds(0),
      maxTtl: Duration.days(7),
      headerBehavior: cloudfront.CacheHeaderBehavior.allowList("Authorization", "X-API-Key"),
      queryStringBehavior: cloudfront.CacheQueryStringBehavior.all(),
      enableAcceptEncodingGzip: true,
      enableAcceptEncodingBrotli: true,
    }),
    // A webhook's signature is a header; API Gateway needs its own Host.
    originRequestPolicy: cloudfront.OriginRequestPolicy.ALL_VIEWER_EXCEPT_HOST_HEADER,
  };
  const edgeBehaviours = (functionVersion: IVersion) => {
    const edgeLambdas = [{ functionVersion, eventType: cloudfront.LambdaEdgeEventType.ORIGIN_REQUEST }];
    return Object.fromEntries(LOOK_UP_PATHS.map((path) => [path, { ...behaviour, edgeLambdas }]));
  };

  const { domainName, certificateArn } = settings;
  const distribution = new cloudfront.Distribution(scope, "Distribution", {
    comment: settings.name,
    defaultBehavior: behaviour,
    additionalBehaviors: edge && edgeBehaviours(edge),
    errorResponses: CACHED_ERRORS.map((httpStatus) => ({ httpStatus, ttl: Duration.seconds(0) })),
    httpVersion: cloudfront.HttpVersion.HTTP2_AND_3,
    domainNames: domainName ? [domainName] : undefined,
    certificate: certificateArn ? Certificate.fromCertificateArn(scope, "Certificate", certificateArn) : undefined,
  });
  suppress(distribution, "AwsSolutions-CFR1", "Badges are read from every country.");
  suppress(
    distribution,
    "AwsSolutions-CFR2",
    "A web ACL bills by the hour. The HTTP API throttles what the cache misses.",
  );
  suppress(distribution, "AwsSolutions-CFR3", "The HTTP API logs every request that reaches it.");
  if (!certificateArn)
    suppress(distribution, "AwsSolutions-CFR4", "CloudFront's own certificate has fixed TLS versions.");
  return distribution;
}
