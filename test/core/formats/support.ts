import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect } from "vitest";
import { BumplineError } from "../../../core/base/errors.ts";
import { loadKind } from "../../../core/kinds/registry.ts";
import { runKind } from "../../support/steps.ts";

export const SEEDED = { seed: 20261218, numRuns: 400 };

/** A kind's roles on one file with the given content. */
export function rolesOf(name, file) {
  const run = async (role, content, spec, input) =>
    runKind(await loadKind(name), role, { file, ...spec }, { files: { [file]: content }, input });

  /** Also checks that a second run changes nothing. */
  async function apply(content, spec, input) {
    const outcome = await run("target", content, spec, input);
    const bytes = readFileSync(join(outcome.folder, file));
    expect(await run("target", bytes, spec, input)).toMatchObject({ changed: [], transitions: [] });
    return { ...outcome, bytes };
  }

  return {
    apply,
    read: async (content, spec) => (await run("source", content, spec)).value,
    check: (content, spec, input) => run("condition", content, spec, input),
    write: async (...args) => (await apply(...args)).bytes.toString(),
  };
}

const MEANINGFUL = [
  ..."\"'\\$%{}<>&#=/[] \t\n\r~é😀\x7f\x85\u2028\uFEFF",
  "${",
  "%{",
  "]]>",
  "'''",
  '"""',
  "-->",
  "&amp;",
];

/** Values that some format must escape, or could take for another type. */
export const awkwardValue = fc.oneof(
  fc.constantFrom("", "1.10", "1.9", "007", "-3", "1e5", "true", "null", "2024-02-29"),
  fc.string({ unit: fc.constantFrom(...MEANINGFUL, "a", "1"), maxLength: 8 }),
  fc.string({ unit: fc.constantFrom(..."$%{}\\") }),
  fc.string({ unit: "binary", maxLength: 5 }),
);

/** `sample` with a few pieces cut out, or replaced by others of its own. */
export function damaged(sample) {
  const place = fc.nat(sample.length);
  const cut = fc.record({ at: place, length: fc.nat(4), from: place, copied: fc.nat(6) });
  return fc
    .array(cut, { minLength: 1, maxLength: 3 })
    .map((cuts) =>
      cuts.reduce(
        (text, { at, length, from, copied }) =>
          text.slice(0, at) + sample.slice(from, from + copied) + text.slice(at + length),
        sample,
      ),
    );
}

/** Runs `use` on damaged copies of `sample`. It may refuse one only with an error that is meant for users. */
export function fuzz(sample, use, numRuns = 1500) {
  const seen = { accepted: 0, refused: 0 };
  const property = fc.property(damaged(sample), (text) => {
    try {
      use(text);
      seen.accepted++;
    } catch (error) {
      if (!(error instanceof BumplineError)) throw error;
      expect(error.message).not.toContain("without changing what the rest");
      seen.refused++;
    }
  });
  fc.assert(property, { ...SEEDED, numRuns });
  expect(Math.min(seen.accepted, seen.refused)).toBeGreaterThan(numRuns / 50);
}

/** What stands in `edited` between the untouched `before` and `after`. */
export function between(edited, before, after) {
  expect(edited.slice(0, before.length)).toBe(before);
  expect(edited.slice(edited.length - after.length)).toBe(after);
  return edited.slice(before.length, edited.length - after.length);
}
