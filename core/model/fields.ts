import * as z from "zod";

/** A credential. The loader masks its value in all output. */
export function secret(description: string) {
  return z.string().optional().meta({ description, secret: true });
}

/** A key that Updatecli acts on and Bumpline does not: setting it is an error, never silence. */
export function unsupported(reason: string) {
  return z
    .never({ error: `is not supported: ${reason}` })
    .optional()
    .meta({ description: `Not supported: ${reason}`, unsupported: true });
}

/** A key that Updatecli accepts and that has no effect in either tool. */
export function inert(reason: string) {
  return z
    .unknown()
    .optional()
    .meta({ description: `No effect: ${reason}`, inert: true });
}
