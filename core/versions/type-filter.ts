import * as z from "zod";

const flag = (description: string) => z.boolean().optional().describe(description);

export const typeFilter = z
  .object({
    release: flag("Takes plain releases. The default when no type is set."),
    prerelease: flag("Takes prereleases."),
    draft: flag("Takes drafts."),
    latest: flag("Takes only the release that GitHub marks as latest, whatever else is set."),
  })
  .describe("The types of release to choose from.");
