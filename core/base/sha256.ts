import { sha256 } from "@noble/hashes/sha2.js";

/** In hexadecimal. For small inputs on a short run's path: `node:crypto` takes a tenth of such a run to load. */
export function sha256Of(data: string | Uint8Array): string {
  return Buffer.from(sha256(Buffer.from(data))).toString("hex");
}
