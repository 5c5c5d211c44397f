import * as z from "zod";
import { flag, text } from "./fields.ts";

const replacer = z.lazy(() => z.object({ from: text("The text to find."), to: text("What to put in its place.") }));

/** Several keys in one entry apply in the order in which they stand here. Built on first use. */
export const transformer = z.lazy(() =>
  z.object({
    addprefix: text("Puts text in front."),
    addsuffix: text("Puts text behind."),
    trimprefix: text("Removes text from the start, once."),
    trimsuffix: text("Removes text from the end, once."),
    replacers: z.array(replacer).optional().describe("Replaces several texts in one pass."),
    replacer: replacer.optional().describe("Replaces every occurrence of a text."),
    find: text("Keeps the first match of a regular expression."),
    findsubmatch: z
      .object({
        pattern: z.string().min(1).describe("A regular expression."),
        captureindex: z.number().int().min(0).optional().describe("The group to keep. Default: 0, the whole match."),
        capturepattern: text("A text in which \\0, \\1… stand for the groups."),
      })
      .optional()
      .describe("Keeps a group of the first match."),
    semverinc: text("Raises a version: a comma list of major, minor and patch."),
    quote: flag("Wraps in double quotes, with escapes."),
    unquote: flag("Removes double quotes from both ends."),
    jsonmatch: z
      .object({
        key: z.string().min(1).describe("A Dasel v2 selector."),
        nomatchresult: text("The result when nothing matches: <input>, <blank> or a text."),
        joinmultiplematches: text("Joins several matches with this separator."),
        multiplematchselector: text("Picks one of several matches: first, last or [n]."),
      })
      .optional()
      .describe("Selects from JSON."),
  }),
);

export type Transformer = z.infer<typeof transformer>;
