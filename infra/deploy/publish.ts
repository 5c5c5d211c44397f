import { join } from "node:path";
import { AssetManifest, AssetPublishing, DefaultAwsClient, FileManifestEntry } from "@aws-cdk/cdk-assets-lib";
import type { Account } from "./account.ts";

/** The address of a synthesized stack's template. With `upload`, puts it and its assets there as `cdk deploy` does. */
export async function locateTemplate({ id, region }: Account, folder: string, name: string, upload: boolean) {
  const manifest = AssetManifest.fromFile(join(folder, `${name}.assets.json`));
  const template = manifest.entries.find(
    (entry) => entry instanceof FileManifestEntry && entry.source.path === `${name}.template.json`,
  );
  if (!(template instanceof FileManifestEntry)) throw new Error(`${folder} has no template of the stack ${name}`);
  const { bucketName, objectKey, region: pinned = region } = template.destination;
  if (pinned !== region) throw new Error(`this stack can be deployed only in ${pinned}, not in ${region}`);

  if (upload) {
    // The caller's standard output is read as JSON.
    await new AssetPublishing(manifest, {
      aws: new DefaultAwsClient(),
      subprocessOutputDestination: "ignore",
    }).publish();
  }
  const bucket = bucketName.replace("${AWS::AccountId}", id).replace("${AWS::Region}", region);
  return `https://${bucket}.s3.${region}.amazonaws.com/${objectKey}`;
}
