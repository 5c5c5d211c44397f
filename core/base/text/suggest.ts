import { distance } from "fastest-levenshtein";

/** `; did you mean "…"?` when one of `known` is close enough to be what was meant, else nothing. */
export function didYouMean(written: string, known: Iterable<string>): string {
  let best = { name: "", edits: Math.min(Math.ceil((written.length + 1) / 3), 3) + 1 };
  for (const name of known) {
    if (Math.abs(name.length - written.length) >= best.edits) continue;
    const edits = distance(written.toLowerCase(), name.toLowerCase());
    if (edits < best.edits && edits < written.length) best = { name, edits };
  }
  return best.name ? `; did you mean "${best.name}"?` : "";
}
