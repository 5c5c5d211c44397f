import { distance } from "fastest-levenshtein";
import { ParameterError, type Parameters } from "../../../core/lookup/parameters.ts";

/** How many different addresses, and how many different queries, each route keeps prepared. */
export const REMEMBERED = 1000;

const MISPLACED = new Map([
  ["token", "belongs in the Authorization header, where it is not logged"],
  ["sort", "is for shields.io's addresses; here use kind or sort-tags"],
  ["filter", "is for shields.io's addresses; here use prefix or regex"],
  ["include_prereleases", "is for shields.io's addresses; here use type or pattern"],
]);

/**
 * Gives each parameter's one value. A name that is nearly a known one is refused, since ignoring it would give a wrong
 * answer; any other is left alone, since caches and trackers add their own.
 */
export function readQueryString(search: string, known: Parameters): (name: string) => string | undefined {
  const values = new Map<string, string>();
  for (const pair of search.split("&")) {
    const [name, given] = [...new URLSearchParams(pair)][0] ?? ["", ""];
    if (!Object.hasOwn(known, name)) refuseLookalike(name, Object.keys(known));
    const value = known[name]?.type === "boolean" && !pair.includes("=") ? "true" : given;
    const isRepeated = Object.hasOwn(known, name) && (values.get(name) ?? value) !== value;
    if (isRepeated) throw new ParameterError(name, "is given more than once");
    values.set(name, value);
  }
  return (name) => values.get(name);
}

function refuseLookalike(name: string, known: string[]): void {
  const advice = MISPLACED.get(name);
  if (advice) throw new ParameterError(name, advice);
  if (name.length < 3 || name.length > 40) return;
  const plain = (text: string) => text.toLowerCase().replace(/[-_.]/g, "");
  const meant = known.find((candidate) => distance(plain(name), plain(candidate)) <= (candidate.length > 5 ? 2 : 1));
  if (meant) throw new ParameterError(name, `is not a parameter; did you mean ${meant}?`);
}
