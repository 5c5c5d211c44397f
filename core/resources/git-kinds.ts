import type { KindLoaders } from "./kind.ts";

export const gitKinds: KindLoaders = {};
