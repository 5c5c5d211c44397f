import * as z from "zod";

/** What a schema expects to be written, without its wrappers. */
export interface Shape {
  def: z.core.$ZodTypes["_zod"]["def"];
  /** Gathered from every wrapper; holds marks such as `secret` and `unsupported`. */
  meta: z.core.GlobalMeta;
}

export function shapeOf(schema: z.core.$ZodType): Shape {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  const meta = z.globalRegistry.get(schema) ?? {};
  let inner: z.core.$ZodType | undefined;
  if ("innerType" in def) inner = def.innerType;
  else if (def.type === "lazy") inner = (schema as z.core.$ZodLazy)._zod.innerType;
  else if (def.type === "pipe") inner = def.in._zod.def.type === "transform" ? def.out : def.in;
  if (!inner) return { def, meta };
  const shape = shapeOf(inner);
  return { def: shape.def, meta: { ...shape.meta, ...meta } };
}
