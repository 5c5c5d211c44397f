/** What the stack and the commands that deploy and remove it agree on. Changing a name would lose stored data. */

export const DESCRIPTION = "Bumpline: latest versions, badges and hosted pipelines";

/** CloudFront takes functions from this region alone. */
export const EDGE_REGION = "us-east-1";

export const bucketName = (stack: string, account: string, region: string) =>
  `${stack.toLowerCase()}-${account}-${region}`;

export const parameterPath = (stack: string) => `/bumpline/${stack}`;
