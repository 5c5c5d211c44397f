import type { KindLoaders } from "./kind.ts";

export const fileKinds: KindLoaders = {};
