/** As API Gateway's HTTP API sends it, in payload format 2.0. */
export function gatewayEvent(target, { method = "GET", headers = {} } = {}) {
  const [rawPath, rawQueryString = ""] = target.split("?");
  const domainName = "id.execute-api.us-east-1.amazonaws.com";
  return {
    version: "2.0",
    routeKey: "$default",
    rawPath,
    rawQueryString,
    headers: { accept: "*/*", host: domainName, "user-agent": "test", "x-forwarded-proto": "https", ...headers },
    ...(rawQueryString && { queryStringParameters: Object.fromEntries(new URLSearchParams(rawQueryString)) }),
    requestContext: {
      accountId: "123456789012",
      apiId: "id",
      domainName,
      domainPrefix: "id",
      http: { method, path: rawPath, protocol: "HTTP/1.1", sourceIp: "192.0.2.1", userAgent: "test" },
      requestId: "request",
      routeKey: "$default",
      stage: "$default",
      time: "12/Mar/2020:19:03:58 +0000",
      timeEpoch: 1583348638390,
    },
    isBase64Encoded: false,
  };
}

/** As CloudFront sends an origin request to Lambda@Edge. */
export function edgeEvent(target, { method = "GET", headers = {} } = {}) {
  const [uri, querystring = ""] = target.split("?");
  const listed = Object.entries({ Host: "example.org", ...headers }).map(([key, value]) => [
    key.toLowerCase(),
    [{ key, value }],
  ]);
  const config = {
    distributionDomainName: "d1.cloudfront.net",
    distributionId: "E1",
    eventType: "origin-request",
    requestId: "request",
  };
  const request = { clientIp: "192.0.2.1", headers: Object.fromEntries(listed), method, querystring, uri };
  return { Records: [{ cf: { config, request } }] };
}
