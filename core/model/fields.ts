import * as z from "zod";

// Building a schema is slow, so each field only describes a shared one.
const [TEXT, FLAG] = [z.string().optional(), z.boolean().optional()];
const TEXTS = z.array(z.string()).optional();

export const text = (description: string) => TEXT.describe(description);
export const texts = (description: string) => TEXTS.describe(description);
export const flag = (description: string) => FLAG.describe(description);

/** A credential. The loader masks its value in all output. */
export function secret(description: string) {
  return TEXT.meta({ description, secret: true });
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
