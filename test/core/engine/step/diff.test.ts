import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { unifiedDiff } from "../../../../core/engine/step/diff.ts";
import { tempFolder } from "../../../support/folders.ts";

const file = (text, encoding = "utf8") => ({ bytes: Buffer.from(text, encoding), mode: "100644" });
const diffOf = (before, after) => unifiedDiff({ path: "f", before, after });

function applied(before, after) {
  const cwd = tempFolder({ f: before });
  execFileSync("git", ["apply", "--whitespace=nowarn"], { cwd, input: diffOf(file(before), file(after)) });
  return readFileSync(join(cwd, "f"), "utf8");
}

it("makes diffs that git applies", () => {
  const line = fc.tuple(fc.constantFrom("a", "b", "", "\uFEFFé"), fc.constantFrom("\n", "\n", "\r\n"), fc.nat(9));
  const property = fc.property(
    fc.array(line, { maxLength: 60, size: "max" }),
    fc.constantFrom("", "end"),
    (lines, end) => {
      const before = lines.map(([text, ending]) => text + ending).join("") + end;
      const edit = ([text, ending, roll]) => ["", `new\n${text}${ending}`][roll] ?? text + ending;
      const edited = lines.map(edit).join("") + end;
      const after = edited === before || lines.length % 3 === 0 ? `${edited}!` : edited;
      expect(applied(before, after)).toBe(after);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});

it("stays correct past the limit on edits", () => {
  const text = (version) => Array.from({ length: 3000 }, (_, at) => `name: ${at}\nversion: ${version}\n`).join("");
  expect(applied(text(1), text(2))).toBe(text(2));
});

it("shows new, deleted, UTF-16 and binary files", () => {
  expect(diffOf(null, file("a\n"))).toBe("--- /dev/null\n+++ b/f\n@@ -0,0 +1,1 @@\n+a\n");
  expect(diffOf(file("a\n"), null)).toBe("--- a/f\n+++ /dev/null\n@@ -1,1 +0,0 @@\n-a\n");
  expect(diffOf(file("\uFEFFa\n", "utf16le"), file("\uFEFFb\n", "utf16le"))).toContain("\n-a\n+b\n");
  expect(diffOf(file("\0\0\0"), file("\0\0\x01"))).toBe("Binary files a/f and b/f differ\n");
});
