import { describe, expect, it } from "vitest";
import { applySplices } from "../../../core/formats/splice.ts";
import { locateEdit } from "../../../core/kinds/version/edit.ts";

describe.each(["\n", "\r\n"])("on a branch that Updatecli wrote, with %j", (eol) => {
  const update = async (base, branch, edit) => {
    const text = branch.replaceAll("\n", eol);
    const splice = await locateEdit(text, edit, async () => base.replaceAll("\n", eol));
    return applySplices(text, splice ? [splice] : []).replaceAll(eol, "\n");
  };
  const base = "a:\n\n\n  image: 'app:1.0' # note\n";
  const edit = { line: 4, before: "  image: 'app:", from: "1.0", after: "' # note", to: "1.2" };

  it.each([
    ["a:\n\n  image: app:1.1\n", "a:\n\n  image: 'app:1.2' # note\n"],
    ["a:\n    image: app:1.2\n", "a:\n    image: 'app:1.2' # note\n"],
    ["a:\n  image: 'app:1.2' # note\n", "a:\n  image: 'app:1.2' # note\n"],
    ["a:\n  image: app:1.3\n", "a:\n  image: app:1.3\n"],
  ])("finds the line in %j, gives it back its form and never lowers it", async (branch, expected) => {
    expect(await update(base, branch, edit)).toBe(expected);
  });

  it("does not replace a person's comment", async () => {
    await expect(update(base, "a:\n  image: app:1.1 # wait for the fix\n", edit)).rejects.toThrow("no longer holds");
  });

  it("does not take another image's equal tag for the one that has changed", async () => {
    const values = (gap, tag) => `a:\n  tag: 1.0\n${gap}b:\n  tag: ${tag}\n`;
    const edit = { line: 6, before: "  tag: ", from: "1.0", after: "", to: "1.2" };
    expect(await update(values("\n\n", "1.0"), values("", "1.1"), edit)).toBe(values("", "1.2"));
  });
});
