import { expect, test } from "vitest";
import { jobSummary } from "../../../functions/cli/render/job-summary.ts";

const pipeline = (name, result, step = {}) => ({
  name,
  result,
  error: null,
  publications: [{ notes: [], pullRequest: { number: 7, url: "https://example.com/pull/7", state: "created" } }],
  steps: [
    { type: "source", id: "a", result, value: null, message: null, error: null, warnings: [], changes: [], ...step },
  ],
});

test("a user's text stays text", () => {
  const text = "</details><img src=x>\n\n# [a](b)";
  const summary = jobSummary({ pipelines: [pipeline(text, "failed", { value: text, error: text })] }, "apply", 1e6);
  expect(summary).not.toMatch(/<img|\n# /);
  expect(summary.match(/<\/details>/g)).toHaveLength(1);
  expect(summary).toContain('<a href="https://example.com/pull/7">#7</a> created');
});

test("failures come first, and what does not fit is counted", () => {
  const pipelines = [...Array.from({ length: 100 }, () => pipeline("fine", "success")), pipeline("broken", "failed")];
  const summary = jobSummary({ pipelines }, "diff", 2000);
  expect(summary.indexOf("broken")).toBeLessThan(summary.indexOf("fine"));
  expect(summary).toContain(`the other ${101 - summary.match(/<details/g).length}.`);
  expect(Buffer.byteLength(summary)).toBeLessThan(2200);
});
