/** Stored bytes: a format byte, then gzipped JSON, which is encrypted with AES-256-GCM wherever it can hold a secret. */
import { createCipheriv, createDecipheriv, randomBytes } from "node:crypto";
import { gunzipSync, gzipSync } from "node:zlib";
import { BumplineError } from "../../base/errors.ts";
import type { Secrets } from "../platform.ts";
import { checkFormat, damaged } from "./documents.ts";
import { encryptionKeyName, FORMAT } from "./keys.ts";

const NONCE_END = 1 + 12;
const TAG_BYTES = 16;

/** `name` says where the bytes are kept. It is authenticated, so bytes that were moved do not open. */
export interface Codec {
  encode(name: string, value: unknown): Uint8Array;
  decode<T>(name: string, bytes: Uint8Array): T;
}

const pack = (value: unknown) => gzipSync(JSON.stringify(value), { level: 3 });

function unpack<T>(name: string, bytes: Uint8Array, body: () => Uint8Array): T {
  checkFormat(bytes[0], name);
  try {
    return JSON.parse(gunzipSync(body()).toString());
  } catch (error) {
    throw damaged(name, error);
  }
}

export const plainCodec: Codec = {
  encode: (_, value) => Buffer.concat([Buffer.of(FORMAT), pack(value)]),
  decode: (name, bytes) => unpack(name, bytes, () => bytes.subarray(1)),
};

export function newEncryptionKey(): string {
  return randomBytes(32).toString("base64");
}

export function encryptedCodec(base64Key: string): Codec {
  const key = Buffer.from(base64Key, "base64");
  return {
    encode(name, value) {
      const nonce = randomBytes(NONCE_END - 1);
      const cipher = createCipheriv("aes-256-gcm", key, nonce).setAAD(Buffer.from(name));
      return Buffer.concat([Buffer.of(FORMAT), nonce, cipher.update(pack(value)), cipher.final(), cipher.getAuthTag()]);
    },
    decode: (name, bytes) =>
      unpack(name, bytes, () => {
        const cipher = createDecipheriv("aes-256-gcm", key, bytes.subarray(1, NONCE_END), { authTagLength: TAG_BYTES });
        cipher.setAAD(Buffer.from(name)).setAuthTag(bytes.subarray(-TAG_BYTES));
        return Buffer.concat([cipher.update(bytes.subarray(NONCE_END, -TAG_BYTES)), cipher.final()]);
      }),
  };
}

/** A pipeline's key goes when the pipeline does, which makes all that it encrypted unreadable. */
export async function openCodec(secrets: Secrets, pipelineId: string, incarnation: string): Promise<Codec> {
  const key = await secrets.get(encryptionKeyName(pipelineId, incarnation));
  if (key === undefined) throw new BumplineError("not-found", `the pipeline "${pipelineId}" has been removed`);
  return encryptedCodec(key);
}
