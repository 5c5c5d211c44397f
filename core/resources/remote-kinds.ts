import type { KindLoaders } from "./kind.ts";

export const remoteKinds: KindLoaders = {};
