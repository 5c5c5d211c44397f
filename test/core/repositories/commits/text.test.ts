import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { branchesOf } from "../../../../core/model/scm.ts";
import { mergeFile } from "../../../../core/repositories/commits/merge-text.ts";
import { commitMessage } from "../../../../core/repositories/commits/message.ts";
import { oldValue } from "../../../../core/repositories/commits/old-value.ts";
import { changesIn, fitsTrailer } from "../../../../core/repositories/commits/trailers.ts";

const seeded = { seed: 4, numRuns: 300 };
const file = (text, mode = "100644") => ({ bytes: Buffer.from(text), mode });
const CREDIT = "Made with \u2764\uFE0F\uFE0F by updatecli";

describe("names and messages", () => {
  it.each([
    [{}, "a b:c/d[e]", "updatecli_main_abc/d_e_"],
    [{ workingbranchprefix: "", workingbranchseparator: "/", branch: "v1" }, "x", "v1/x"],
    [{}, "é".repeat(200), `updatecli_main_${"é".repeat(120)}`],
  ])("names the branch of %o and %s", (spec, id, name) => {
    expect(branchesOf({ kind: "github", ...spec }, id).working).toBe(name);
  });

  it.each([
    ["Bump", {}, `chore: Bump\n\n${CREDIT}\n`],
    [
      "Bump\nmore",
      { type: "fix", scope: "deps", hidecredit: true, footers: "Refs: x" },
      "fix(deps): Bump\n\nmore\n\nRefs: x\n",
    ],
    ["Bump\nmore", { body: "Instead" }, `chore: Bump\n\nInstead\n\n${CREDIT}\n`],
    ["x".repeat(65), { hidecredit: true }, `chore: ${"x".repeat(65)}\n`],
    ["x".repeat(66), { hidecredit: true }, `chore: ${"x".repeat(62)}...\n\n... xxxx\n`],
    [`x${"é".repeat(33)}`, { hidecredit: true }, `chore: x${"é".repeat(30)}...\n\n... ééé\n`],
  ])("words the commit for %j with %o", (name, spec, message) => {
    expect(commitMessage(name, spec)).toBe(message);
  });

  it("reads back any trailer that it writes", () => {
    const value = fc.string({ unit: "grapheme", minLength: 1 }).filter(fitsTrailer);
    const property = fc.property(value, value, (from, to) => {
      const change = { manifest: "0a", target: "1b", author: "2c", from, to };
      expect(changesIn(commitMessage("Bump", { footers: "Refs: x" }, [change]))).toEqual([change]);
    });
    fc.assert(property, seeded);
  });

  it.each([
    ["a\nFROM x:1.0 AS b\n", "a\nFROM x:2.0 AS b\n", "2.0", "1.0"],
    ["v: 1.9 # c\n", 'v: "1.10" # c\n', "1.10", "1.9"],
    ["v2: v1\r\n", "v2: v2\r\n", "v2", "v1"],
    ["a\n", "a\nv: 2\n", "2", undefined],
  ])("finds what %j held where %j has %s", (before, after, value, old) => {
    expect(oldValue(file(before), file(after), value)).toBe(old);
  });
});

describe("merging by lines", () => {
  it("joins edits of different lines, and never overwrites the other side's", () => {
    const fates = fc.array(fc.constantFrom("same", "ours", "theirs", "both alike", "both"), {
      minLength: 1,
      maxLength: 12,
    });
    const property = fc.property(fates, (lines) => {
      const side = (edits) => file(lines.map((fate, at) => `line ${at} ${edits[fate] ?? "old"} é\r\n`).join(""));
      const theirs = { theirs: "t", "both alike": "x", both: "t" };
      const merged = mergeFile(side({}), side({ ours: "o", "both alike": "x", both: "o" }), side(theirs));
      expect(merged).toEqual({ file: side({ ...theirs, ours: "o" }), hasConflict: lines.includes("both") });
    });
    fc.assert(property, seeded);
  });

  it("follows lines that came and went, and leaves binary or deleted files to one side", () => {
    expect(mergeFile(file("a\nb\nc\nd\n"), file("a\nb\nc\nD\n"), file("new\na\nc\nd\n", "100755")).file).toEqual(
      file("new\na\nc\nD\n", "100755"),
    );
    expect(mergeFile(file("\0\na\nb"), file("\0\nA\nb"), file("\0\na\nB")).hasConflict).toBe(true);
    expect(mergeFile(file("a"), file("b"), null)).toEqual({ file: null, hasConflict: true });
  });
});
