import { hasFault } from "../base/errors.ts";
import type { Source } from "./source.ts";

type Ask<Result> = (source: Source) => Promise<Result>;

/** Throwing a refusal costs more than the rest of a warm answer, so a busy route meets it only this often. */
const ASK_AGAIN_MS = 1000;

/** Tag dates need a token. Where they are denied, `undated` answers instead. */
export function preferringDates<Result>(dated: Ask<Result>, undated: Ask<Result>): Ask<Result> {
  let deniedUntil = 0;
  return (source) => {
    if (source.isAnonymous && Date.now() < deniedUntil) return undated(source);
    return dated(source).catch((error) => {
      if (!hasFault(error, "denied")) throw error;
      if (source.isAnonymous) deniedUntil = Date.now() + ASK_AGAIN_MS;
      return undated(source);
    });
  };
}
