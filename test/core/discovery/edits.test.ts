import fc from "fast-check";
import { expect, test } from "vitest";
import { DIGEST, OLD_DIGEST, updated } from "./support.ts";

const container = fc.record({
  name: fc.constantFrom("app", "a/app", "reg:5000/app"),
  tag: fc.constantFrom("1.1", "1.10", "1.19", "2.0"),
  isPinned: fc.boolean(),
  quote: fc.constantFrom("", "'", '"'),
  gap: fc.constantFrom(" ", "\n  ", "\r\n  ", " # app:1.1 😀\n  "),
});

test("every edit lands on its own version, whatever else is on its line and has changed before it", async () => {
  const pod = (containers, write) =>
    `spec:\n containers: [${containers.map((one) => `{image: ${one.quote}${write(one)}${one.quote}},${one.gap}`).join("")}]\n`;
  const property = fc.asyncProperty(fc.array(container, { minLength: 1, maxLength: 6 }), async (containers) => {
    const before = pod(containers, ({ name, tag, isPinned }) => `${name}:${tag}${isPinned ? `@${OLD_DIGEST}` : ""}`);
    const after = pod(containers, ({ name, isPinned }) => `${name}:2.0${isPinned ? `@${DIGEST}` : ""}`);
    const files = await updated({ "a.yaml": before }, "kubernetes", { versions: ["2.0"] }, { digest: false });
    expect(files["a.yaml"]).toBe(after);
  });
  await fc.assert(property, { seed: 14, numRuns: 150 });
});
