import type { Run, Services } from "../engine/types.ts";

export type RepositoryContext = Run;
export type RepositoryServices = Services;
