/** `publish.ts FOLDER STACK upload|locate`: uploads a stack's assets as `cdk deploy` does, and prints its template's URL. */
import { join } from "node:path";
import { AssetManifest, AssetPublishing, DefaultAwsClient, FileManifestEntry } from "@aws-cdk/cdk-assets-lib";

const [folder = "", name = "", mode] = process.argv.slice(2);
const manifest = AssetManifest.fromFile(join(folder, `${name}.assets.json`));
const template = manifest.entries.find(
  (entry) => entry instanceof FileManifestEntry && entry.source.path === `${name}.template.json`,
);
if (!(template instanceof FileManifestEntry)) throw new Error(`${folder} has no template of the stack ${name}`);

const aws = new DefaultAwsClient();
const [region, { accountId }] = await Promise.all([aws.discoverDefaultRegion(), aws.discoverCurrentAccount()]);
const { bucketName, objectKey, region: pinned = region } = template.destination;
if (pinned !== region) throw new Error(`this stack can be deployed only in ${pinned}, not in ${region}`);

// Standard output carries the URL alone.
if (mode === "upload") await new AssetPublishing(manifest, { aws, subprocessOutputDestination: "ignore" }).publish();
const bucket = bucketName.replace("${AWS::AccountId}", accountId).replace("${AWS::Region}", region);
console.log(`https://${bucket}.s3.${region}.amazonaws.com/${objectKey}`);
