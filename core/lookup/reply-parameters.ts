import { ParameterError, type Parameters, readParameters } from "./parameters.ts";

/** What shapes an answer, rather than chooses it. */
export const REPLY_PARAMETERS = {
  format: {
    values: ["json", "text", "redirect"],
    description: "text gives the bare tag, and redirect leads to the first file that asset matches. Default: json.",
  },
  explain: { type: "boolean", description: "Adds the runners-up, and why other tags were left out." },
} as const satisfies Parameters;

export function parseReplyParameters(get: (name: string) => string | undefined) {
  const values = readParameters(REPLY_PARAMETERS, get);
  if (values.format === "redirect" && !get("asset")) throw new ParameterError("format", "redirect needs asset");
  return values;
}
