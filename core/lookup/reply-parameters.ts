import type { Parameters } from "./parameters.ts";

/** What shapes an answer, rather than chooses it. */
export const REPLY_PARAMETERS = {
  format: { values: ["json", "text"], description: "text gives the bare tag. Default: json." },
  explain: { type: "boolean", description: "Adds the runners-up, and why other tags were left out." },
} as const satisfies Parameters;
