import type { RunContext, Services } from "../engine/types.ts";

export type RepositoryContext = RunContext;
export type RepositoryServices = Services;
