import { DeleteObjectCommand, GetObjectCommand, PutObjectCommand, S3Client } from "@aws-sdk/client-s3";
import type { Blobs } from "../../core/hosted/platform.ts";
import { type Credentials, call, expected, timeLimit } from "./call.ts";

const TRANSFER_MS = 120_000;

export function s3Blobs(Bucket: string, credentials?: Credentials): Blobs {
  const client = new S3Client({ credentials });
  return {
    get: (Key) =>
      call(`read ${Key} from the bucket`, async () => {
        const reply = client.send(new GetObjectCommand({ Bucket, Key }), timeLimit(TRANSFER_MS));
        return (await reply.catch(expected("NoSuchKey")))?.Body?.transformToByteArray();
      }),
    put: (Key, Body) =>
      call(`write ${Key} to the bucket`, async () => {
        await client.send(new PutObjectCommand({ Bucket, Key, Body }), timeLimit(TRANSFER_MS));
      }),
    delete: (Key) =>
      call(`delete ${Key} from the bucket`, async () => {
        await client.send(new DeleteObjectCommand({ Bucket, Key }), timeLimit());
      }),
  };
}
